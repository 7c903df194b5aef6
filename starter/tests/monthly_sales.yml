description: Orders add up by month, and a customer who comes back is counted once.
model: monthly_sales
given:
  # A column that is left out is NULL.
  silver_orders:
    - { customer: ann, product: Kettle, amount: 30.00, ordered_on: 2025-01-01 }
    - { customer: ann, product: Kettle, amount: 12.50, ordered_on: 2025-01-31 }
    - { customer: bob, product: Kettle, amount: 30.00, ordered_on: 2025-02-01 }
expect:
  # In any order. Only the listed columns are compared.
  - { month: 2025-01-01, orders: 2, customers: 1, revenue: 42.50 }
  - { month: 2025-02-01, orders: 1, customers: 1, revenue: 30.00 }
