date_diff('second', TIME '00:00:00', CAST(heure AS time))
