description: Orders, and what each product sells each month.
# Masks any social security number, e-mail or phone number that is found in a kept text column.
mask_identifiers: true
sources:
  # Each source has a file of the same name under silver/, which lists its columns.
  orders:
    files: orders*.csv
