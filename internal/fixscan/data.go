package fixscan

import "bytes"

// dataTags gives, for each length field of FIX 4.0 to 5.0 SP2, the data field that follows it.
var dataTags = [...]int32{
	90: 91, 93: 89, 95: 96, 212: 213, 348: 349, 350: 351, 352: 353, 354: 355, 356: 357, 358: 359, 360: 361,
	362: 363, 364: 365, 445: 446, 618: 619, 621: 622, 1184: 1185, 1277: 1278, 1280: 1281, 1282: 1283,
	1359: 1360, 1397: 1398, 1401: 1402, 1403: 1404, 1468: 1469, 1618: 1619, 1620: 1621,
}

// needsCare marks the tags in a body that announce data, or betray another message.
var needsCare = func() (tags [len(dataTags)]bool) {
	for length, data := range dataTags {
		tags[length] = data != 0
	}
	tags[0], tags[8], tags[9], tags[10] = true, true, true, true
	return tags
}()

func (c *careful) dataLength(previous Field, tag int32) (int, bool) {
	if int(previous.Tag) >= len(dataTags) || dataTags[previous.Tag] != tag {
		return 0, false
	}
	length, end := digits(c.p, int(previous.Start))
	return length, end == int(previous.End) && length <= BytesMax
}

// dataEnd returns where a data field's value ends, going by the length field
// before it, or -1 if the field is no such thing or that length cannot be right.
func (c *careful) dataEnd(previous Field, tag int32, start int) int {
	length, ok := c.dataLength(previous, tag)
	if !ok {
		return -1
	}
	// The logger may have spelled the SOHs in the data as its delimiter, or the data may hold that text itself.
	for _, end := range [...]int{c.advance(start, length), start + length} {
		if !c.endsValue(end) {
			continue
		}
		if end < c.trailer || c.trailer == 0 && c.selfContained(start, end) {
			return end
		}
	}
	return -1
}

// selfContained tells data from the messages that follow one cut short in its
// data, when BodyLength cannot: data stays on its line and ends what it begins.
func (c *careful) selfContained(start, end int) bool {
	open := 0
	for at := start; at < end; at++ {
		switch {
		case isLineEnd(c.p[at]):
			return false
		case c.headerAt(at):
			open++
		case open > 0 && c.trailerAfter(at):
			open--
		}
	}
	return open == 0
}

// nestedEnd is for a message that begins inside a value with no length to go by.
// It was quoted there if the outer message goes on to a checksum of its own, and
// then nestedEnd returns where the quoted checksum's value starts. Otherwise the
// outer message was cut short, and it returns -1.
func (c *careful) nestedEnd(start int) int {
	end := c.nextChecksum(start + 1)
	if end < 0 || c.nextChecksum(end) < 0 {
		return -1
	}
	return end
}

// pastNested returns the end of what belongs to a message that broke off at cut,
// in the field whose value is at start. A message that begins there is the
// field's data, and not the log's next, if it ends about where that data would have.
func (c *careful) pastNested(previous Field, tag int32, start, cut int) int {
	const wrapperBytesMax = 32 // room for a closing XML tag
	length, ok := c.dataLength(previous, tag)
	if !ok || !c.has(cut) || !c.headerAt(cut) {
		return cut
	}
	checksum := c.nextChecksum(cut + 1)
	if checksum < 0 {
		return cut
	}
	read := checksum - start - bytes.Count(c.p[start:checksum], c.delimiter)*(len(c.delimiter)-1)
	if left := length - read; left < 0 || left > wrapperBytesMax {
		return cut
	}
	return checksum
}

// nextChecksum returns where the next tag 10's value starts, or -1 if the line ends or a message begins first.
func (c *careful) nextChecksum(at int) int {
	for ; c.has(at) && !isLineEnd(c.p[at]) && !c.headerAt(at); at++ {
		if c.trailerAfter(at) {
			return at + len(c.delimiter) + len("10=")
		}
	}
	return -1
}
