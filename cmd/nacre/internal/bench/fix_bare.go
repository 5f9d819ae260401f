package bench

import (
	"context"
	"net"
)

// bareExchange returns the seconds that n requests and their answers take over
// loopback TCP, with fixInFlight unanswered, when neither end looks at the bytes.
func bareExchange(ctx context.Context, n int64, requestBytes, answerBytes int) (float64, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp4", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	room := fixInFlight * max(requestBytes, answerBytes)
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		for buffer, partial := make([]byte, room), 0; err == nil; {
			var read int
			if read, err = conn.Read(buffer); err == nil {
				_, err = conn.Write(buffer[:(partial+read)/requestBytes*answerBytes])
				partial = (partial + read) % requestBytes
			}
		}
	}()
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", listener.Addr().String())
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	buffer := make([]byte, room)
	seconds, _, err := measure(func() error {
		for sent, received := int64(0), int64(0); received < n*int64(answerBytes); {
			limit := min(n, received/int64(answerBytes)+fixInFlight)
			if _, err := conn.Write(buffer[:int(limit-sent)*requestBytes]); err != nil {
				return err
			}
			read, err := conn.Read(buffer)
			if err != nil {
				return err
			}
			sent, received = limit, received+int64(read)
		}
		return nil
	})
	return seconds, err
}
