-- Black's model of a European option on a forward, as macros for export/chains.

CREATE OR REPLACE MACRO normal_density(x) AS exp(-x * x / 2) / sqrt(2 * pi());

-- The normal distribution beyond z >= 0, to about 1e-15. DuckDB has no erf, so this is Hart's rational
-- approximation (1968), and a continued fraction far out.
CREATE OR REPLACE MACRO normal_tail(z) AS
    CASE WHEN z < 7.07106781186547e0 THEN exp(-z * z / 2)
        * ((((((3.52624965998911e-2 * z + 0.700383064443688e0) * z + 6.37396220353165e0) * z + 33.912866078383e0) * z
            + 112.079291497871e0) * z + 221.213596169931e0) * z + 220.206867912376e0)
        / (((((((8.83883476483184e-2 * z + 1.75566716318264e0) * z + 16.064177579207e0) * z + 86.7807322029461e0) * z
            + 296.564248779674e0) * z + 637.333633378831e0) * z + 793.826512519948e0) * z + 440.413735824752e0)
    ELSE normal_density(z) / (z + 1 / (z + 2 / (z + 3 / (z + 4 / (z + 0.65e0))))) END;

CREATE OR REPLACE MACRO normal_below(x) AS CASE WHEN x < 0 THEN normal_tail(-x) ELSE 1 - normal_tail(x) END;

-- The deviation (volatility over the whole life) that gives a time value. `priced` names a table with `id`,
-- `distance`, which is |ln(forward / strike)|, and `worth`, the undiscounted time value over sqrt(forward * strike).
-- So scaled, calls and puts on either side of the forward are one function, which rises from 0 to exp(-distance / 2).
-- Its logarithm is concave, so Newton's method climbs from a lower bound and never overshoots. Rows with no solution are left out.
CREATE OR REPLACE MACRO implied_deviations(priced) AS TABLE
WITH RECURSIVE climb AS (
    SELECT id, distance, worth, greatest(distance / sqrt(-2 * ln(worth)), worth * sqrt(2 * pi())) AS deviation, false AS settled, 0 AS steps
    FROM query_table(priced)
    WHERE worth > 1e-12 AND worth < exp(-distance / 2)
    UNION ALL
    SELECT id, distance, worth, deviation + step, abs(step) < 1e-7 * deviation, steps + 1
    FROM (
        SELECT *, ln(worth / reached) * reached / (exp(-distance / 2) * normal_density(d1)) AS step
        FROM (
            SELECT *, exp(-distance / 2) * normal_below(d1) - exp(distance / 2) * normal_tail(beyond) AS reached
            FROM (SELECT *, deviation / 2 - distance / deviation AS d1, deviation / 2 + distance / deviation AS beyond FROM climb WHERE NOT settled AND steps < 50)
        )
        WHERE reached > 0
    )
)
SELECT id, deviation FROM climb WHERE settled;
