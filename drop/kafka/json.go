package kafka

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Each of these tables has a topic of its own name, with a JSON record a row.
var jsonTables = []string{"executions", "cancels", "protections"}

// neededForJSON leaves out the bulk of a day: orders and quotes.
func neededForJSON(e event.Event) bool {
	switch e.(type) {
	case *event.Start, *event.Listed, *event.Executed, *event.Canceled, *event.Protection:
		return true
	}
	return false
}

// jsonColumn writes one column's values. A JavaScript number holds 53 bits
// and no exact decimal, so ids, times and prices are strings.
type jsonColumn struct {
	key    string
	kind   columnar.Type
	isID   bool
	values []int64
	words  []string
	quoted [][]byte
}

func (c *jsonColumn) append(out []byte, row int) []byte {
	out = append(out, c.key...)
	switch v := c.values[row]; {
	case v == columnar.Null:
		return append(out, "null"...)
	case c.kind == columnar.Text:
		return append(out, c.quoted[v]...)
	case c.kind == columnar.Boolean:
		return strconv.AppendBool(out, v != 0)
	case c.kind == columnar.Decimal:
		return append(market.Price(v).Append(append(out, '"')), '"')
	case c.kind == columnar.Timestamp:
		return append(time.Unix(0, v).UTC().AppendFormat(append(out, '"'), "2006-01-02T15:04:05.000000000Z"), '"')
	case c.isID:
		return append(strconv.AppendInt(append(out, '"'), v, 10), '"')
	default:
		return strconv.AppendInt(out, v, 10)
	}
}

// jsonMessages returns a record for each row, keyed by its MPID.
func jsonMessages(s market.Stream, run string, record columnar.Record) []kafka.Message {
	columns := make([]jsonColumn, len(record.Table.Columns))
	var seq, mpid *jsonColumn
	for i, c := range record.Table.Columns {
		column := &columns[i]
		column.key, column.kind = `,"`+c.Name+`":`, c.Type
		column.isID = strings.HasSuffix(c.Name, "_id") || strings.HasSuffix(c.Name, "seq") || c.Name == "amends"
		values, words := columnar.AppendValues(nil, record.Rows.Column(i))
		column.values = values
		for w := 0; words != nil && w < words.Len(); w++ {
			quoted, _ := json.Marshal(words.Value(w)) // a string always marshals
			column.words, column.quoted = append(column.words, words.Value(w)), append(column.quoted, quoted)
		}
		switch c.Name {
		case "seq":
			seq = column
		case "mpid":
			mpid = column
		}
	}

	start := fmt.Sprintf(`{"format":%d,"date":"%s","venue":"%s","run":"%s","id":"%[2]s/%[3]s/%[5]d/`, format, s.Date, s.Venue, run, s.Engine)
	messages := make([]kafka.Message, record.Rows.NumRows())
	out := make([]byte, 0, len(messages)*32*len(columns))
	for row := range messages {
		from := len(out)
		out = append(strconv.AppendInt(append(out, start...), seq.values[row], 10), '"')
		for i := range columns {
			out = columns[i].append(out, row)
		}
		out = append(out, '}')
		messages[row] = kafka.Message{Key: []byte{}, Value: out[from:]}
		if member := mpid.values[row]; member != columnar.Null {
			messages[row].Key = []byte(mpid.words[member])
		}
	}
	return messages
}
