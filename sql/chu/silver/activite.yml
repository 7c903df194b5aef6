description: A site at which a professional practises.
group: etablissement_sante
# The file has one row for each post, and a professional can hold several at one site.
duplicates: remove
columns:
  id_prof: { from: identifiant, pad: 9, case: upper, required: true, policy: pseudonymise, domain: professionnel }
  id_etablissement:
    from: identifiant_organisation
    case: upper
    policy: pseudonymise
    domain: etablissement
    unless: id_etablissement LIKE 'F%'
  mode_exercice: { policy: keep }
derived:
  rang_site:
    description: The order of a professional's sites by their source ids, which pseudonyms do not keep.
    # A hash sorts faster than a text, and a collision would leave each professional's order as it is.
    sql: dense_rank() OVER (PARTITION BY hash(id_prof) ORDER BY id_etablissement)
    type: integer
    policy: keep
