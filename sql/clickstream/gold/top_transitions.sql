SELECT source_page, target_page, sum(click_count) AS total_clicks
FROM silver_clickstream
GROUP BY source_page, target_page
ORDER BY total_clicks DESC, source_page, target_page
LIMIT 100
