package fixscan

// Message is one FIX message as its source spelled it.
type Message struct {
	// Raw runs from "8=FIX" through the checksum, with the source's own delimiters.
	Raw []byte
	// Fields are in the order written, from tag 8 to tag 10. A data field is one
	// Field, whatever it holds.
	Fields []Field
	// Prefix is what the logger wrote on the line before the message.
	Prefix []byte
	// Line is the line on which the message begins, from 1. Parse leaves it 0.
	Line int64
	// BadLength and BadChecksum say that tag 9 or tag 10 is wrong or unreadable.
	// Both are judged with the delimiter turned back into SOH.
	BadLength, BadChecksum bool
}

// Field is a tag and where its value lies in Raw. It holds no pointer, so that
// passing millions between cores costs the collector nothing.
type Field struct {
	Tag        int32
	Start, End uint32
}

// Value returns the value of one of the message's fields.
func (m *Message) Value(f Field) []byte { return m.Raw[f.Start:f.End] }

// Get returns the first value of a tag, or nil. It searches, so a caller that
// wants many tags should range over Fields once instead.
func (m *Message) Get(tag int32) []byte {
	for _, f := range m.Fields {
		if f.Tag == tag {
			return m.Value(f)
		}
	}
	return nil
}

// Parse splits one framed message, as from a capture or a session, reusing m's
// memory. m refers to raw afterwards. The error is a Reason.
func (m *Message) Parse(raw []byte) error {
	*m = Message{Fields: m.Fields[:0]}
	if _, tag := header(raw); tag == 0 {
		return NoMessage
	}
	fields, result := m.split(raw, true, m.Fields)
	if result != whole {
		return Truncated
	}
	m.Fields = fields
	return nil
}

// Skip is a piece of a log that yields no message.
type Skip struct {
	Line   int64
	Reason Reason
}

// Reason says why text is not a message. Its values read well in a summary.
type Reason string

// The reasons. Blank lines are not reported.
const (
	NoMessage   Reason = "line with no FIX message"
	Truncated   Reason = "message cut short before its checksum"
	Headless    Reason = "end of a message with no beginning"
	Undelimited Reason = "message whose delimiters were stripped"
)

// Error makes a Reason what Parse returns.
func (r Reason) Error() string { return string(r) }
