SELECT patient FROM silver_patients
