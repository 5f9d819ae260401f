-- One row per setting for each sample of days, and for each day: its outcome against the member's own setting.
-- A sample's rows have no date, and a day's no day_count.
WITH totals AS (
    SELECT sample, date, setting_no, count(*) AS day_count, sum(triggers) AS triggers, sum(arm2_triggers) AS arm2_triggers,
        sum(volume) AS volume, sum(marked_volume) AS marked_volume, sum(ns_out) / 1e9 AS seconds_out,
        -- Fills of which none has a midpoint are worth an unknown amount, not nothing.
        sum(volume) = 0 OR sum(marked_volume) > 0 AS known,
        sum(spread_income) AS income, sum(markout_loss) AS loss, sum(variance) AS variance
    FROM whatif_days
    GROUP BY GROUPING SETS ((sample, setting_no), (sample, date, setting_no))
)
SELECT t.sample, t.date, if(t.date IS NULL, t.day_count, NULL) AS day_count, s.*, t.triggers, t.arm2_triggers, t.volume, t.marked_volume,
    if(t.known, t.income, NULL)::DECIMAL(18,2) AS spread_income,
    if(t.known, t.loss, NULL)::DECIMAL(18,2) AS markout_loss,
    if(own.known, own.loss::DECIMAL(18,2), NULL) - markout_loss AS loss_avoided,
    if(own.known, own.income::DECIMAL(18,2), NULL) - spread_income AS spread_given_up,
    loss_avoided - spread_given_up AS net_gain,
    if(net_gain IS NULL, NULL, sqrt(t.variance))::DECIMAL(18,2) AS net_noise,
    round(t.seconds_out, 3) AS seconds_out
FROM totals t
JOIN totals own ON own.sample = t.sample AND own.date IS NOT DISTINCT FROM t.date AND own.setting_no = 0
JOIN rerun_settings s ON s.setting_no = t.setting_no
ORDER BY t.date NULLS FIRST, t.sample, t.setting_no;
