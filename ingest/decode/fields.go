package decode

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/ingest/pcap"
	"github.com/nacre-markets/nacre/internal/words"
)

// Reflection cannot tell a letter (byte) from a small number (uint8), so the
// numbers are named here. A test holds this list to the codecs' source.
var smallNumbers = map[string]bool{
	"BulkIndex": true, "Correction": true, "Invalid": true, "Percent": true, "ReferenceCorrection": true,
	"Requested": true, "SLAP": true, "Session": true, "Triggered": true,
	"AdditionalLiquidity": true, "Engine": true, "Engines": true, "Flags": true, "Phase": true, "Trading": true,
}

// member is a field of a codec's struct.
type member struct {
	goName, name string
	embedded     bool
}

var layouts sync.Map // by reflect.Type

func membersOf(t reflect.Type) []member {
	if known, ok := layouts.Load(t); ok {
		return known.([]member)
	}
	var members []member
	for f := range t.Fields() {
		members = append(members, member{f.Name, words.Snake(f.Name), f.Anonymous})
	}
	layouts.Store(t, members)
	return members
}

// structFields names a decoded message's fields as its codec does, so a new codec prints with no work here.
func (r *run) structFields(fields []field, v reflect.Value, flow *pcap.Flow) []field {
	unit, _ := v.Addr().Interface().(*meo.Unit)
	for i, m := range membersOf(v.Type()) {
		switch value := v.Field(i); {
		case unit != nil && !carries(unit.Type, m.goName):
		case m.embedded:
			fields = r.structFields(fields, value, flow)
		default:
			fields = append(fields, r.field(m, value, flow))
			if m.goName != "ProductID" && m.goName != "SymbolID" {
				continue
			}
			if symbol := r.series[seriesKey{flow.ID, value.Uint()}]; symbol != "" {
				fields = append(fields, field{name: "symbol", text: symbol})
			}
		}
	}
	return fields
}

// carries leaves out of a bulk message's unit what its type does not send.
func carries(unitType byte, name string) bool {
	order := unitType == meo.UnitNew || unitType == meo.UnitAutoReplace
	switch name {
	case "TargetID":
		return unitType == meo.UnitReplace || unitType == meo.UnitCancel
	case "Terms", "SLAP":
		return order || unitType == meo.UnitReplace
	case "Account", "AdditionalText":
		return order
	}
	return true
}

func (r *run) field(m member, v reflect.Value, flow *pcap.Flow) field {
	f := field{name: m.name}
	switch value := v.Addr().Interface().(type) {
	case *meo.Price, *meoeq.Price, *meoeq.SignedPrice:
		f.text, f.bare = value.(fmt.Stringer).String(), true
		return f
	case *meoeq.Time:
		f.text, f.null = utc(int64(*value)), *value == 0
		return f
	case *meoeq.SelfTrade, *meoeq.Routing, *meoeq.ModifyInstructions: // sets of bits, not letters
		f.text, f.bare = strconv.FormatUint(v.Uint(), 10), true
		return f
	case *meo.NanoTime:
		if f.text = value.String(); *value == 0 {
			f.text, f.null = "", true
		} else if *value >= meo.NanoTime(48*time.Hour) { // no time of day, and a clock's reading would hide that
			f.text = strconv.FormatUint(uint64(*value), 10)
		}
		return f
	case *ctd.Date:
		if f.null = *value == 0; !f.null {
			f.text = fmt.Sprintf("%04d-%02d-%02d", *value/10_000, *value/100%100, *value%100)
		}
		return f
	}
	switch v.Kind() {
	case reflect.Struct:
		f.group = r.structFields(nil, v, flow)
	case reflect.Slice:
		f.list, f.group = true, make([]field, v.Len())
		for i := range f.group {
			f.group[i] = r.field(member{}, v.Index(i), flow)
		}
	case reflect.Array:
		f.text = strings.TrimRight(string(v.Bytes()), " \x00")
	case reflect.String:
		f.text = strings.TrimRight(v.String(), "\x00")
	case reflect.Bool:
		f.text, f.bare = strconv.FormatBool(v.Bool()), true
	case reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		f.text, f.bare = strconv.FormatInt(v.Int(), 10), true
	default:
		f.unsigned(m.goName, v)
	}
	return f
}

func (f *field) unsigned(goName string, v reflect.Value) {
	switch n := v.Uint(); {
	case v.Kind() == reflect.Uint8 && !smallNumbers[goName]:
		f.text = strings.TrimRight(string([]byte{byte(n)}), "\x00")
		if code, ok := v.Addr().Interface().(fmt.Stringer); ok { // "meaning ('X')"
			f.meaning, _, _ = strings.Cut(code.String(), " ('")
		}
	case goName == "SendTime" && n < 1<<63:
		f.text, f.null = utc(int64(n)), n == 0
	default:
		f.text, f.bare = strconv.FormatUint(n, 10), true
		if strings.HasSuffix(goName, "Seconds") && n > 0 {
			f.meaning = time.Unix(int64(n), 0).UTC().Format(time.RFC3339)
		}
	}
}

// messageType returns the letters by which the specification knows a message.
func messageType(m *pcap.Message) string {
	switch reflect.TypeOf(m.Body).Elem().PkgPath() {
	case reflect.TypeFor[meo.Bulk]().PkgPath(), reflect.TypeFor[meoeq.NewOrder]().PkgPath():
		return string(m.Raw[:2])
	case reflect.TypeFor[eqfeed.Quote]().PkgPath():
		return strconv.Itoa(int(m.Raw[0]))
	}
	return string(m.Raw[:1])
}
