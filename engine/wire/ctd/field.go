package ctd

import (
	"cmp"
	"encoding/binary"

	"github.com/nacre-markets/nacre/engine/wire/meo"
)

var le = binary.LittleEndian

// Price counts ten-thousandths of a dollar.
type Price = meo.Price

// NanoTime counts nanoseconds since midnight in New York.
type NanoTime = meo.NanoTime

// Date is a day written as the number YYYYMMDD. Zero is none.
type Date uint32

// extend adds a message of zeros to b, and returns it too.
func extend(b []byte, messageType byte, size int) (whole, message []byte) {
	b = append(b, make([]byte, size)...)
	message = b[len(b)-size:]
	message[0] = messageType
	return b, message
}

func code(c byte) byte { return cmp.Or(c, ' ') }
