SELECT year, amount FROM silver_readings
