SELECT patient, town, birth_year FROM silver_patients
