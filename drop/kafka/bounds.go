package kafka

import (
	"errors"

	flatbuffers "github.com/google/flatbuffers/go"
)

// Where Arrow's Message, Schema and Field tables keep what boundSchema looks at.
const (
	messageHeader                = 8
	schemaFields, schemaMetadata = 6, 8
	fieldChildren, fieldMetadata = 14, 16
)

const listMax = 256

// boundSchema refuses an IPC stream whose schema claims huge lists. Arrow makes
// room for a list before reading it, so one such record would otherwise end
// every ingester that met it. It panics on a schema that is cut short.
func boundSchema(stream []byte) error {
	if flatbuffers.GetInt32(stream) != -1 {
		return errors.New("it is not an IPC stream")
	}
	message := flatbuffers.Table{Bytes: stream[8:], Pos: flatbuffers.GetUOffsetT(stream[8:])}
	var schema flatbuffers.Table
	message.Union(&schema, flatbuffers.UOffsetT(message.Offset(messageHeader)))
	length := func(t *flatbuffers.Table, slot flatbuffers.VOffsetT) int {
		if at := t.Offset(slot); at != 0 {
			return t.VectorLen(flatbuffers.UOffsetT(at))
		}
		return 0
	}
	fields := length(&schema, schemaFields)
	fits := fields <= listMax && length(&schema, schemaMetadata) <= listMax
	for i := 0; i < fields && fits; i++ {
		entry := schema.Vector(flatbuffers.UOffsetT(schema.Offset(schemaFields))) + flatbuffers.UOffsetT(4*i)
		field := flatbuffers.Table{Bytes: schema.Bytes, Pos: schema.Indirect(entry)}
		fits = length(&field, fieldChildren) == 0 && length(&field, fieldMetadata) <= listMax
	}
	if !fits {
		return errors.New("its schema is nested or too large")
	}
	return nil
}
