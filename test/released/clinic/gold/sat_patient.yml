kind: satellite
key: [patient]
parent: hub_patient.hash_key
columns: { patient: { type: text }, town: { type: text } }
