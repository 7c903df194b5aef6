SELECT patient, town FROM silver_patients
