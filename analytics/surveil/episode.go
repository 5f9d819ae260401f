package surveil

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// Episode is one row of a pattern: one act. What the pattern left null is empty.
type Episode struct {
	Venue       string    `json:"venue"`
	Firm        string    `json:"firm,omitempty"`
	MPID        string    `json:"mpid,omitempty"`
	OtherFirm   string    `json:"other_firm,omitempty"`
	OtherMPID   string    `json:"other_mpid,omitempty"`
	Underlying  string    `json:"underlying,omitempty"`
	Symbol      string    `json:"symbol,omitempty"`
	Starts      time.Time `json:"starts"`
	Ends        time.Time `json:"ends"`
	Score       int       `json:"score"`
	Explanation string    `json:"explanation"`
	Events      []Event   `json:"events,omitempty"`
}

// Event is a piece of evidence. With the date, its venue, engine and seq identify a row of the lake.
type Event struct {
	Venue   string `json:"venue"`
	Engine  int    `json:"engine"`
	Seq     int64  `json:"seq"`
	OrderID int64  `json:"order_id,omitempty"`
	Role    string `json:"role"`
}

// ID returns venue/engine/seq.
func (e Event) ID() string { return fmt.Sprintf("%s/%d/%d", e.Venue, e.Engine, e.Seq) }

// What one pattern may return for a date. They keep a run's alerts within a few hundred megabytes.
const episodesMax, eventsMax, episodeEventsMax, textMax = 20_000, 500_000, 200, 2000

var (
	textColumns     = []string{"venue", "firm", "mpid", "underlying", "symbol", "explanation"}
	optionalColumns = []string{"other_firm", "other_mpid"}
	eventFields     = []string{"venue", "engine", "seq", "order_id", "role"}
)

// episodes runs the pattern.
func (p *Pattern) episodes(ctx context.Context, db *duck.DB) (episodes []Episode, err error) {
	// query() takes nothing but one SELECT.
	table := duck.Identifier("episodes of " + p.Name)
	if err := db.Run(ctx, fmt.Sprintf("CREATE TABLE %s AS FROM query(%s) LIMIT %d", table, duck.Literal(p.query()), episodesMax+1)); err != nil {
		if !errors.Is(err, duck.ErrMemory) {
			err = cmp.Or(db.CheckSelect(ctx, p.query()), err)
		}
		if strings.HasPrefix(err.Error(), "Permission Error") {
			err = errors.New("a pattern can read the lake's views and no other file")
		}
		return nil, err
	}
	columns, err := db.Describe(ctx, table)
	if err != nil {
		return nil, err
	}
	row, err := asJSON(columns)
	if err != nil {
		return nil, err
	}
	var rows, events int
	err = db.QueryRowContext(ctx, fmt.Sprintf("SELECT count(*), coalesce(sum(least(len(events), %d)), 0)::BIGINT FROM %s", episodeEventsMax, table)).Scan(&rows, &events)
	if err != nil {
		return nil, err
	} else if rows > episodesMax || events > eventsMax {
		return nil, fmt.Errorf("it returns more than the limit of %d episodes or %d events a day; tighten its thresholds", episodesMax, eventsMax)
	}
	err = db.Scan(ctx, "SELECT "+row+" FROM "+table, func(cells []tabular.Cell) error {
		e := Episode{Score: -1}
		if err := json.Unmarshal([]byte(*cells[0]), &e); err != nil {
			return err
		}
		episodes = append(episodes, e)
		return e.check()
	})
	return episodes, errors.Join(err, db.Run(ctx, "DROP TABLE "+table))
}

var numeric = regexp.MustCompile(`INT|DECIMAL|FLOAT|DOUBLE`)

// asJSON checks a pattern's columns, and returns an expression that makes an Episode of them.
func asJSON(columns []duck.Column) (string, error) {
	types := map[string]string{}
	for _, c := range columns {
		types[strings.ToLower(c.Name)] = c.Type
	}
	missing := slices.DeleteFunc(slices.Concat(textColumns, []string{"starts", "ends", "score", "events"}), func(name string) bool { return types[name] != "" })
	if len(missing) > 0 {
		return "", fmt.Errorf("it returns no column %s; give NULL for a firm, mpid, underlying or symbol that does not apply", strings.Join(missing, ", "))
	}
	var fields []string
	for _, name := range slices.Concat(textColumns, optionalColumns) {
		if types[name] != "" {
			fields = append(fields, fmt.Sprintf("%[1]s: left(%[1]s::VARCHAR, %d)", name, textMax))
		}
	}
	for _, name := range []string{"starts", "ends"} {
		if !strings.HasPrefix(types[name], "TIMESTAMP") {
			return "", fmt.Errorf("%s is of type %s; give a timestamp, such as an event's ts", name, types[name])
		}
		fields = append(fields, fmt.Sprintf("%[1]s: replace(%[1]s::TIMESTAMP_NS::VARCHAR, ' ', 'T') || 'Z'", name))
	}
	if !numeric.MatchString(types["score"]) {
		return "", fmt.Errorf("score is of type %s; give a number from 0 to 100", types["score"])
	}
	list := strings.ReplaceAll(types["events"], `"`, "")
	if !strings.HasSuffix(list, ")[]") || slices.ContainsFunc(eventFields, func(field string) bool { return !strings.Contains(list, field+" ") }) {
		return "", fmt.Errorf("events is of type %s; give a list such as [{venue: venue, engine: engine, seq: seq, order_id: order_id, role: 'fill'}]", types["events"])
	}
	return fmt.Sprintf(`to_json({%s, score: round(score)::BIGINT, events: list_transform(events[:%d],
		lambda e: {venue: e.venue::VARCHAR, engine: e.engine::BIGINT, seq: e.seq::BIGINT, order_id: e.order_id::BIGINT, role: e.role::VARCHAR})})::VARCHAR`,
		strings.Join(fields, ", "), episodeEventsMax), nil
}

func (e *Episode) check() error {
	switch {
	case e.Venue == "" || e.Explanation == "" || e.Starts.IsZero() || e.Ends.IsZero():
		return errors.New("an episode's venue, starts, ends or explanation is null; note that text joined to a null is null")
	case e.Ends.Before(e.Starts):
		return errors.New("an episode ends before it starts")
	case e.Score < 0 || e.Score > 100:
		return errors.New("an episode's score is null or outside 0 to 100; least(100, ...) caps it")
	case len(e.Events) == 0 || slices.ContainsFunc(e.Events, func(v Event) bool { return v.Venue == "" || v.Seq == 0 }):
		return errors.New("an episode has no events, or one with no venue or seq; an alert needs its evidence")
	}
	return nil
}
