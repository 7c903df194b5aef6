description: One row a sale. A product's id is no key, so only identical rows are merged.
duplicates: remove
limits:
  # The real file is mostly bad rows.
  rejected: 0.9
columns:
  id_produit: { from: ID_produit, type: bigint, required: true, policy: keep }
  nom_produit: { from: Nom_produit, case: lower, required: true, policy: keep }
  date_vente: { from: Date_vente, type: timestamp, formats: [dd/MM/yyyy], required: true, policy: keep }
  quantite_vendue: { from: Quantite_vendue, type: "decimal(12,3)", required: true, policy: keep }
  prix_unitaire: { from: Prix_unitaire, type: "decimal(12,3)", policy: keep }
checks:
  quantite_positive: { require: quantite_vendue > 0, action: reject }
  prix_positif: { require: prix_unitaire > 0, action: reject }
