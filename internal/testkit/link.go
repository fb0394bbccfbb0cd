package testkit

import (
	"net"
	"sync/atomic"
	"testing"
)

// Link is a loopback proxy to a test's own server, which can lose traffic without closing anything.
type Link struct {
	Address string
	// LoseUp drops what clients send, and LoseDown what the server does.
	LoseUp, LoseDown atomic.Bool
}

// NewLink starts a proxy.
func NewLink(t *testing.T, server string) *Link {
	t.Helper()
	l := &Link{}
	l.Address = serve(t, func(client net.Conn) {
		upstream, err := net.Dial("tcp", server)
		if err != nil {
			client.Close()
			return
		}
		go carry(upstream, client, &l.LoseUp)
		go carry(client, upstream, &l.LoseDown)
	})
	return l
}

// carry never resumes a connection that has lost bytes, as TCP would not deliver what follows them.
func carry(to, from net.Conn, lose *atomic.Bool) {
	defer to.Close()
	buffer := make([]byte, 32<<10)
	broken := false
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		broken = broken || lose.Load()
		if !broken {
			_, _ = to.Write(buffer[:n]) // The other direction notices a closed peer.
		}
	}
}

// HangingUp returns the address of a loopback server that closes every connection at once. It stands for a server that
// is down, and unlike a free port it cannot be taken by another program.
func HangingUp(t *testing.T) string {
	t.Helper()
	return serve(t, func(client net.Conn) { client.Close() })
}

// serve listens on loopback until the test ends, and returns the address.
func serve(t *testing.T, handle func(net.Conn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			handle(client)
		}
	}()
	return listener.Addr().String()
}
