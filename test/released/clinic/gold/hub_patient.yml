kind: hub
key: [patient]
columns: { patient: { type: text } }
