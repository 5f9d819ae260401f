package decode

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/testenv"
)

func decoded(t *testing.T, format string, content []byte) (out, notes string) {
	t.Helper()
	var o, n strings.Builder
	if err := Print(t.Context(), []string{"-"}, Options{Format: format, Stdin: bytes.NewReader(content), Out: &o, Notes: &n}); err != nil {
		t.Fatal(err, n.String())
	}
	return o.String(), n.String()
}

func objects(t *testing.T, content []byte) (all []map[string]any) {
	t.Helper()
	out, _ := decoded(t, "json", content)
	d := json.NewDecoder(strings.NewReader(out))
	d.UseNumber()
	if err := d.Decode(&all); err != nil {
		t.Fatal(err, out)
	}
	return all
}

// connection is a capture of one side's segments, one for each payload.
func connection(payloads ...[]byte) []byte {
	var file bytes.Buffer
	w, seq := pcapgo.NewWriterNanos(&file), 0
	_ = w.WriteFileHeader(65535, layers.LinkTypeRaw)
	for _, payload := range payloads {
		b := gopacket.NewSerializeBuffer()
		_ = gopacket.SerializeLayers(b, gopacket.SerializeOptions{FixLengths: true},
			&layers.IPv4{Version: 4, Protocol: layers.IPProtocolTCP, SrcIP: net.IP{192, 0, 2, 1}, DstIP: net.IP{192, 0, 2, 2}},
			&layers.TCP{SrcPort: 1, DstPort: 2, Seq: uint32(seq)}, gopacket.Payload(payload))
		_ = w.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(86_400, 5), CaptureLength: len(b.Bytes()), Length: len(b.Bytes())}, b.Bytes())
		seq += len(payload)
	}
	return file.Bytes()
}

func sequenced(seq uint64, m meo.Message) []byte {
	return sesm.Sequenced{Seq: seq, Message: m.Append(nil)}.Append(nil)
}

func TestPricesTimesCodesAndSymbols(t *testing.T) {
	file := connection(
		sequenced(1, &meo.SeriesUpdate{ProductID: 7, Security: [6]byte([]byte("ACME  ")), Expiration: [8]byte([]byte("20260320")), CallPut: 'P', Strike: 1_775_000}),
		sequenced(2, &meo.Execution{Time: meo.NanoTime(9*time.Hour + 30*time.Minute + 12), MPID: meo.NewMPID("A\x1b\""), ProductID: 7,
			BulkIndex: 65, ExecutionID: 1<<63 + 1, Price: 12_505, Side: 'B', Size: 3}),
		sequenced(5, &meo.CancelNotification{Reason: meo.CancelARM}))
	out, notes := decoded(t, "text", file)
	want := `2 1970-01-02T00:00:00.000000005Z 192.0.2.1:1 > 192.0.2.2:2 meo execution(EN) seq=2 time=09:30:00.000000012 mpid="A\x1b\"" ` +
		`product_id=7 symbol="ACME  260320P00177500" liquidity_type="" client_message_id=0 client_order_id=0 bulk_index=65 trade_id=0 ` +
		`execution_id=9223372036854775809 trade_status="" price=1.2505 side=B size=3 liquidity=""`
	if got := strings.Split(out, "\n")[1]; got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
	if !strings.Contains(notes, "frame 3: sequence gap: 192.0.2.1:1 > 192.0.2.2:2: messages 3 to 4 are missing\nframes: 3, messages: 3, missing in gaps: 2") {
		t.Error(notes)
	}
	all := objects(t, file)
	fill, cancel := all[1]["fields"].(map[string]any), all[2]["fields"].(map[string]any)
	if fill["price"] != json.Number("1.2505") || fill["execution_id"] != json.Number("9223372036854775809") || fill["mpid"] != "A\x1b\"" || all[1]["direction"] != "from_venue" {
		t.Error(all[1])
	}
	if cancel["reason"] != "R" || !strings.Contains(fmt.Sprint(cancel["reason_text"]), "ARM") || cancel["time"] != nil {
		t.Error(cancel)
	}
	out, _ = decoded(t, "csv", file)
	if rows, err := csv.NewReader(strings.NewReader(out)).ReadAll(); err != nil || len(rows) != 4 || rows[2][8] != "execution" {
		t.Error(rows, err)
	}
}

func TestABulkMessageShowsWhatEachUnitSends(t *testing.T) {
	bulk := meo.Bulk{SendTime: 1_000_000_001, Units: []meo.Unit{{Type: 'O', Terms: meo.Terms{Price: 500, MVP: -1}}, {Type: 'C', ClientOrderID: 2, TargetID: 1}}}
	out, _ := decoded(t, "text", connection(sesm.Packet{Type: 'U', Body: bulk.Append(nil)}.Append(nil)))
	for _, want := range []string{"bulk(lm) ", " send_time=1970-01-01T00:00:01.000000001Z units=[{type=O ", " mvp=-1 price=0.05 ", `} {type=C client_order_id=2 mpid="" product_id=0 target_id=1}]`} {
		if !strings.Contains(out, want) {
			t.Errorf("no %s in %s", want, out)
		}
	}
}

func TestCredentialsAreMasked(t *testing.T) {
	const log = "8=FIX.4.4|9=0|35=A|49=ALPHA|553=SECRET|554=SECRET|95=6|96=SECRET|20001=SECRET|108=30|10=000|\n" +
		"8=FIX.4.4|9=0|35=A|554=SECRET|SECRET|58=SECRET|10=000|\n" +
		"8=FIX.4.4|9=0|35=BE|925=SECRET|10=000|\n" +
		"8=FIX.4.4|9=0|35=D|554=SECRET|10=000|\n" +
		"8=FIX.4.4|9=0|35=n|212=16|213=35=A|9407=SECRET|10=000|\n"
	for _, content := range [][]byte{
		[]byte(log), []byte(strings.ReplaceAll(log, "|", "^A")),
		connection([]byte(strings.NewReplacer("|", "\x01", "\n", "").Replace(log))),
		connection(sesm.Login{Version: "1.1", Username: "SECRE", ComputerID: "SECRET", AppProtocol: "MEO2.2"}.Append(nil)),
	} {
		for _, format := range []string{"text", "json", "csv"} {
			if out, notes := decoded(t, format, content); strings.Contains(out+notes, "SECRE") || strings.Contains(out, "5345435245") || !strings.Contains(out, "***") {
				t.Error(out, notes)
			}
		}
	}
	if out, _ := decoded(t, "text", []byte(log)); !strings.Contains(out, "SenderCompID(49)=ALPHA Username(553)=***") || !strings.Contains(out, "20001=*** HeartBtInt(108)=30") {
		t.Error(out)
	}
}

func TestFIXFields(t *testing.T) {
	all := objects(t, []byte("hello\n20260302-14:30:00.250 : 8=FIX.4.4|9=0|35=8|34=7|55=0491563|54=2|453=2|448=A|448=B|7777=caf\xe9|10=000|\n"))
	got, _ := json.Marshal(all[0])
	for _, want := range []string{`"line":2`, `"time":"2026-03-02T14:30:00.250000000"`, `"message":"execution_report"`, `"seq":7`, `wrong length`,
		`"Symbol":"0491563"`, `"Side":"2","Side_text":"sell"`, `"PartyID":["A","B"]`, `"7777":"café"`} {
		if !bytes.Contains(got, []byte(want)) {
			t.Errorf("no %s in %s", want, got)
		}
	}
}

func TestNotesOfOneKindAreBounded(t *testing.T) {
	_, notes := decoded(t, "text", []byte(strings.Repeat("8=FIX.4.2|9=5|35=0|10=161|\nnoise\n", 500)))
	if strings.Count(notes, "\n") != notesMax+2 || !strings.HasSuffix(notes, "messages: 500, skipped: 500\n") {
		t.Error(notes)
	}
}

func TestRefusals(t *testing.T) {
	for want, options := range map[string]Options{
		"use text, json or csv": {Format: "xml"},
		"no protocol \"itch\"":  {Format: "text", Protocol: "itch"},
		"found no whole":        {Format: "json"},
	} {
		options.Stdin, options.Out, options.Notes = bytes.NewReader(connection([]byte("GET / HTTP/1.1\r\n\r\n"))), new(bytes.Buffer), new(bytes.Buffer)
		if err := Print(t.Context(), []string{"-"}, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Error(want, err)
		}
	}
}

// Each capture's section of the README gives its payload in hex and a table of its values.
func TestMIAXsOwnCaptures(t *testing.T) {
	dir := testenv.Shared(t, "captures")
	readme, err := os.ReadFile(filepath.Join(dir, "README.md"))
	if err != nil {
		t.Fatal(err)
	}
	sections := strings.Split(string(readme), "\n## ")[1:]
	if len(sections) < 16 {
		t.Fatal(len(sections), "captures")
	}
	for _, section := range sections {
		name, _, _ := strings.Cut(section, "\n")
		content, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		all := objects(t, content)
		if len(all) != 1 {
			t.Fatal(name, all)
		}
		m, fields := all[0], all[0]["fields"].(map[string]any)
		for label, got := range map[string]any{
			"Sequence number": m["seq"], "Session number": m["mach_session"], "Engine ID": fields["engine"], "Application protocol": fields["app_protocol"],
			"Nanos": fields["nanos"], "cToM Version": fields["version"], "Session ID": fields["session"], "System Status": fields["status"],
		} {
			want := regexp.MustCompile(`\| ` + label + " \\| [`\"]*([^ `\"]+)").FindStringSubmatch(section)
			noCodec := m["message"] == "unknown" && strings.HasPrefix(label, "S") && !strings.HasSuffix(label, "number")
			if want != nil && !noCodec && fmt.Sprint(got) != want[1] {
				t.Errorf("%s: %s is %v, want %s", name, label, got, want[1])
			}
		}
		if strings.HasPrefix(name, "PearlEquities") && strings.Contains(section, "| Message type |") {
			sameValues(t, name, section, fields)
		}
		if hex, _ := fields["hex"].(string); m["message"] == "unknown" && (hex == "" || !strings.Contains(section, hex+"`") || !strings.Contains(name, "Onyx")) {
			t.Errorf("%s: %v", name, m)
		}
	}
}

// The README's labels, where they are not the fields' names in other words.
var fieldNames = map[string]string{
	"matching_engine_time": "time", "original_client_order_id": "original_id", "leaves_qty": "leaves", "cancel_reason": "reason",
	"pending_cancel_status": "pending_status", "pending_reject_reason": "pending_reason", "order_instructions": "instructions",
	"time_in_force": "tif", "order_type": "type", "price_sliding": "sliding", "self_trade_protection": "self_trade",
	"self_trade_protection_group": "self_trade_group", "trading_collar_dollar_value": "collar", "minqty": "min_qty", "maxfloor_qty": "max_floor",
	"display_range_qty": "display_range", "original_order_capacity": "original_capacity", "ticker_symbol": "ticker", "test_security": "test",
	"lot_size": "lot", "primary_market_code": "primary_market", "meo_version": "version", "session_id": "session", "system_status": "status",
}

// sameValues compares every row that follows the message's type.
func sameValues(t *testing.T, name, section string, fields map[string]any) {
	_, table, _ := strings.Cut(section, "| Message type |")
	for _, row := range regexp.MustCompile(`\n\| \d+ \| \d+ \| (.*) \| (.*) \|`).FindAllStringSubmatch(table, -1) {
		key, want := strings.NewReplacer(" ", "_", "-", "_").Replace(strings.ToLower(row[1])), row[2]
		if _, readable, scaled := strings.Cut(want, " ("); scaled {
			want = strings.NewReplacer(" UTC)", "Z", " ", "T", ")", "").Replace(readable)
		} else if n, err := strconv.ParseUint(want, 0, 64); err == nil {
			want = fmt.Sprint(n)
		}
		got := strings.TrimSuffix(fmt.Sprint(fields[cmp.Or(fieldNames[key], key)]), ".00")
		if want = strings.Trim(strings.TrimSuffix(want, " + NUL fill"), "`\" "); key != "reserved" && strings.TrimSpace(got) != want {
			t.Errorf("%s: %s is %q, want %q", name, row[1], got, want)
		}
	}
}

func TestSmallNumbersAreThoseOfTheCodecs(t *testing.T) {
	for _, codec := range []string{"meo", "ctd", "optfeed", "meoeq", "eqfeed", "mach", "sesm"} {
		paths, _ := filepath.Glob(filepath.Join(testenv.Root(), "engine", "wire", codec, "*.go"))
		if paths = slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }); len(paths) == 0 {
			t.Fatal("no source for", codec)
		}
		for _, path := range paths {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			for node := range ast.Preorder(file) {
				f, ok := node.(*ast.Field)
				if !ok {
					continue
				}
				for _, name := range f.Names {
					if kind := fmt.Sprint(f.Type); name.IsExported() && (kind == "byte" || kind == "uint8") && smallNumbers[name.Name] != (kind == "uint8") {
						t.Errorf("%s: %s is a %s, and smallNumbers says otherwise", path, name, kind)
					}
				}
			}
		}
	}
}

// FuzzJSON holds that any message on a connection prints as valid JSON.
func FuzzJSON(f *testing.F) {
	for protocol, types := range []string{"lm EN SU LR RN", "T R S", "P D H", "F"} {
		for messageType := range strings.FieldsSeq(types) {
			f.Add(append([]byte(messageType), bytes.Repeat([]byte{0xfe, 1, '"'}, 110)...), byte(protocol))
		}
	}
	f.Fuzz(func(t *testing.T, message []byte, protocol byte) {
		login := sesm.Login{Version: "1.1", AppProtocol: []string{"MEO2.2", "CTD1.0", "TOM1.2", "PLF1.2"}[protocol%4]}
		file := connection(login.Append(nil), sesm.Sequenced{Seq: 1, Message: message[:min(len(message), 2000)]}.Append(nil))
		if all := objects(t, file); len(all) != 2 {
			t.Fatal(all)
		}
	})
}
