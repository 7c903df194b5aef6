CASE
  WHEN regexp_full_match(nom, '[A-Z]+( [A-Z]+)*') THEN nom
  ELSE trim(regexp_replace(ucase(strip_accents(nom)), '[^\pL\pN]+', ' '))
END
