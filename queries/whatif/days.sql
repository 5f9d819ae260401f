-- One row per day and setting, with figures that add up over days.
WITH differences AS (
    -- Pairing each block with the same block under the own setting cancels what the two runs share.
    SELECT date, s.setting_no, starts, sum(if(b.setting_no = s.setting_no, 1, 0) * (spread_income - markout_loss))
        - sum(if(b.setting_no = 0, 1, 0) * (spread_income - markout_loss)) AS gain
    FROM rerun_settings s
    JOIN whatif_blocks b ON b.setting_no IN (0, s.setting_no)
    GROUP BY ALL
),
noise AS (
    -- The variance of the sum, were each block's gain as likely to have been a loss.
    SELECT date, setting_no, sum(gain::DOUBLE ** 2) AS variance FROM differences GROUP BY ALL
),
traded AS (
    SELECT date, setting_no, sum(volume) AS volume, sum(marked_volume) AS marked_volume,
        sum(spread_income) AS spread_income, sum(markout_loss) AS markout_loss
    FROM whatif_blocks
    GROUP BY ALL
),
tripped AS (
    SELECT date, setting_no, count(*) FILTER (kind = 'arm') AS triggers, count(*) FILTER (kind <> 'arm') AS arm2_triggers
    FROM rerun_triggers
    GROUP BY ALL
),
-- Nobody is in the market during a halt.
spells AS (
    SELECT o.date, o.setting_no, o.to_ns - o.from_ns
        - coalesce(sum(least(o.to_ns, epoch_ns(h.ends)) - greatest(o.from_ns, epoch_ns(h.starts))) FILTER (h.starts IS NOT NULL), 0) AS ns
    FROM rerun_outages o
    LEFT JOIN (FROM halts WHERE state = 'halted') h
        ON h.date = o.date AND h.underlying = o.underlying AND epoch_ns(h.starts) < o.to_ns AND epoch_ns(h.ends) > o.from_ns
    GROUP BY o.date, o.setting_no, o.underlying, o.from_ns, o.to_ns
),
absent AS (SELECT date, setting_no, sum(ns) AS ns_out FROM spells GROUP BY ALL)
SELECT date, sample, setting_no, coalesce(triggers, 0) AS triggers, coalesce(arm2_triggers, 0) AS arm2_triggers,
    coalesce(volume, 0) AS volume, coalesce(marked_volume, 0) AS marked_volume,
    coalesce(spread_income, 0) AS spread_income, coalesce(markout_loss, 0) AS markout_loss,
    coalesce(ns_out, 0) AS ns_out, coalesce(variance, 0) AS variance
FROM rerun_days
CROSS JOIN rerun_settings
LEFT JOIN traded USING (date, setting_no)
LEFT JOIN noise USING (date, setting_no)
LEFT JOIN tripped USING (date, setting_no)
LEFT JOIN absent USING (date, setting_no);
