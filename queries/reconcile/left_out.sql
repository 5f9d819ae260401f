-- The executions of the members and days compared that are outside the scope, by reason.
SELECT left_out AS reason, count(*) AS executions
FROM compared WHERE left_out NOT IN ('day', 'member')
GROUP BY ALL ORDER BY ALL
