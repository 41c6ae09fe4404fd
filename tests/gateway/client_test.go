//go:build gateway

package gateway

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"
)

// ownHost stands in a target for the back end's address, so that an absolute
// target names no server but the test's own.
const ownHost = "<host>"

// A client sends request lines as they are given, which http.Client will not.
// It follows no redirect.
type client struct {
	t          *testing.T
	addr, host string
	conn       net.Conn
	in         *bufio.Reader
}

type reply struct {
	status  int
	body    string
	proxied bool
}

func (r reply) leaks() bool { return strings.Contains(r.body, secret) }

func (c *client) get(target string) reply {
	c.t.Helper()
	r, err := c.send(strings.ReplaceAll(target, ownHost, c.host))
	if err != nil {
		c.t.Fatalf("%q: %v", target, err)
	}
	return r
}

func (c *client) send(target string) (reply, error) {
	if c.conn == nil {
		conn, err := net.Dial("tcp", c.addr)
		if err != nil {
			return reply{}, err
		}
		c.conn, c.in = conn, bufio.NewReader(conn)
	}
	if err := c.conn.SetDeadline(time.Now().Add(30 * time.Second)); err != nil {
		return reply{}, err
	}
	if _, err := fmt.Fprintf(c.conn, "GET %s HTTP/1.1\r\nHost: %s\r\n\r\n", target, c.host); err != nil {
		return reply{}, err
	}
	res, err := http.ReadResponse(c.in, nil)
	if err != nil {
		return reply{}, err
	}
	body, err := io.ReadAll(res.Body)
	if res.Close {
		c.close()
	}
	return reply{res.StatusCode, string(body), res.Header.Get(proxiedHeader) != ""}, err
}

func (c *client) close() {
	if c.conn != nil {
		c.conn.Close()
		c.conn = nil
	}
}
