package pcap

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nacre-markets/nacre/engine/market"
)

const pcapngMagic = "\n\r\r\n"

var errRecordSize = fmt.Errorf("a record is longer than the limit of %d MiB", recordMax>>20)

// rationed fails once its allowance is used, since pcapgo believes any length that a file states.
type rationed struct {
	from io.Reader
	left int
	err  error // the file's own, if it is not its end
}

func (r *rationed) Read(p []byte) (int, error) {
	if r.left <= 0 {
		return 0, errRecordSize
	}
	n, err := r.from.Read(p[:min(len(p), r.left)])
	if r.left -= n; err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

// frameFile stands at one frame of a capture.
type frameFile struct {
	Place
	index int // from 1, among the files being merged
	link  layers.LinkType
	data  []byte // until the next advance
	ties  int    // how many frames before this one have its time

	ration  rationed
	records gopacket.ZeroCopyPacketDataSource
}

func openFile(file File, index int) (*frameFile, error) {
	f := &frameFile{Place: Place{File: file.Name}, index: index, ration: rationed{from: file.Reader, left: recordMax}}
	buffered := bufio.NewReaderSize(&f.ration, 64<<10)
	var err error
	switch magic, _ := buffered.Peek(4); string(magic) {
	case pcapngMagic:
		f.records, err = pcapgo.NewNgReader(buffered, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	case "\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d":
		var classic *pcapgo.Reader
		if classic, err = pcapgo.NewReader(buffered); err == nil {
			f.records, f.link = classic, classic.LinkType()
		}
	default:
		err = errors.New("it begins with neither format's signature")
	}
	switch {
	case f.ration.err != nil:
		return nil, fmt.Errorf("%s: %w", file.Name, f.ration.err)
	case err != nil:
		return nil, fmt.Errorf("%s is not a pcap or pcapng file (%w); editcap converts other formats", file.Name, err)
	}
	return f, nil
}

// errCutShort is a file that ends within a frame, as when the capturing program was killed.
var errCutShort = errors.New("the file ends within this frame")

// advance moves to the next frame, or returns io.EOF.
func (f *frameFile) advance() error {
	f.ration.left = recordMax
	f.Frame++
	data, info, err := f.records.ZeroCopyReadPacketData()
	switch {
	case err == nil:
	case f.ration.err != nil:
		return fmt.Errorf("%s, frame %d: %w", f.File, f.Frame, f.ration.err)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF) && info.CaptureLength > 0:
		return errCutShort
	case errors.Is(err, io.EOF):
		return io.EOF
	default:
		return fmt.Errorf("%s is damaged at frame %d (%w); `editcap -r IN OUT 1-%d` keeps what comes before", f.File, f.Frame, err, f.Frame-1)
	}
	if len(info.AncillaryData) > 0 {
		f.link, _ = info.AncillaryData[0].(layers.LinkType)
	}
	var at market.Time // a pcapng simple packet has none
	if seconds := info.Timestamp.Unix(); seconds > 0 && seconds < 1<<32 {
		at = market.Time(info.Timestamp.UnixNano())
	}
	if f.ties++; at != f.Time {
		f.ties = 0
	}
	f.Time, f.data = at, data
	return nil
}

// before orders files by time. Within one time they take turns, so that neither line of a feed runs far ahead.
func (f *frameFile) before(g *frameFile) bool {
	return f.Time < g.Time || f.Time == g.Time && f.ties < g.ties
}
