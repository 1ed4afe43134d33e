package indi

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/child"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/traffic"
)

const (
	usualPort = "7624"
	// largestElement holds a picture of 400 megapixels.
	largestElement = 1 << 30
)

// sender is a socket or a pipe.
type sender interface {
	io.Writer
	SetWriteDeadline(time.Time) error
}

type propertyKey struct{ device, name string }

// client is a connection, with a live table of the properties that it has been told of.
type client struct {
	role     string
	recorder *traffic.Recorder
	// disconnect ends the connection, and lost explains why it has ended by itself.
	disconnect func()
	lost       func(cause error) error

	sending sync.Mutex
	out     sender

	mu         sync.Mutex
	properties map[propertyKey]element
	// listener, if any, is called with each element once the table has taken it in.
	listener func(element)

	// ended is closed once nothing more can be read, and err is set.
	ended chan struct{}
	err   error
}

func dial(ctx context.Context, role string, options Options) (*client, error) {
	c := &client{role: role, recorder: options.Recorder, properties: map[propertyKey]element{}, ended: make(chan struct{})}
	if (options.Server == "") == (len(options.Command) == 0) {
		return nil, fmt.Errorf("set either %s.port to a server, such as localhost:%s, or %[1]s.command to a driver", role, usualPort)
	}
	if options.Server == "" {
		driver, err := child.Start(child.Command{Arguments: options.Command, Dir: options.Dir})
		if err != nil {
			return nil, err
		}
		c.out = driver.Stdin
		c.disconnect = func() { driver.Stop(0) }
		c.lost = func(error) error { return driver.Lost() }
		go c.read(driver.Stdout)
		return c, nil
	}
	address := options.Server
	if _, _, err := net.SplitHostPort(address); err != nil {
		address = net.JoinHostPort(address, usualPort)
	}
	c.lost = func(cause error) error {
		return fmt.Errorf("%w from the server %s (%s): check that indiserver is running", devices.ErrDisconnected, address, cause.Error())
	}
	socket, err := (&net.Dialer{Timeout: 2 * line.Ordinary}).DialContext(ctx, "tcp", address)
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, c.lost(err)
	}
	c.out = socket
	c.disconnect = func() { _ = socket.Close() } // nothing is waiting to be sent
	go c.read(socket)
	return c, nil
}

func (c *client) hangUp() {
	c.disconnect()
	<-c.ended
}

// failure returns the error that has ended the connection, if any.
func (c *client) failure() error {
	select {
	case <-c.ended:
		return c.err
	default:
		return nil
	}
}

func (c *client) send(e element) error {
	if err := c.failure(); err != nil {
		return err
	}
	text, err := xml.Marshal(e)
	if err != nil {
		return err
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	c.recorder.Record(c.role, "indi", traffic.Sent, text)
	_ = c.out.SetWriteDeadline(time.Now().Add(line.Ordinary)) // pipes on Windows have none
	if _, err := c.out.Write(append(text, '\n')); err != nil {
		return c.lost(err)
	}
	return nil
}

func (c *client) read(in io.Reader) {
	defer close(c.ended)
	// A driver's messages may quote bytes from a serial line, which XML does not allow.
	legible := runes.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\r' && r != '\t' {
			return '?'
		}
		return r
	})
	limited := &io.LimitedReader{R: transform.NewReader(in, legible)}
	decoder := xml.NewDecoder(limited)
	decoder.Strict = false
	for {
		limited.N = largestElement
		var e element
		err := decoder.Decode(&e)
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && !strings.Contains(syntax.Msg, "EOF") {
			c.err = fmt.Errorf("%w (%w): check that this is INDI", devices.ErrBadReply, err)
			return
		}
		if err != nil {
			c.err = c.lost(err)
			return
		}
		c.take(e)
	}
}

func (c *client) take(e element) {
	e.Text = strings.TrimSpace(e.Text)
	for i := range e.Members {
		e.Members[i].Value = strings.TrimSpace(e.Members[i].Value)
	}
	light := e.withoutPictures()
	if c.recorder != nil {
		text, _ := xml.Marshal(light) // what was read can be written
		c.recorder.Record(c.role, "indi", traffic.Received, text)
	}
	if e.is("pingRequest") {
		// A driver holds back its next picture until it has this. If it cannot be sent, reading fails next.
		_ = c.send(element{XMLName: tag("pingReply"), UID: e.UID})
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	key := propertyKey{device: e.Device, name: e.Name}
	known, exists := c.properties[key]
	switch {
	case e.is("def"):
		c.properties[key] = light
	case e.is("set") && exists:
		c.properties[key] = known.updated(light)
	case e.is("delProperty"):
		for other := range c.properties {
			if other.device == e.Device && (e.Name == "" || other.name == e.Name) {
				delete(c.properties, other)
			}
		}
	}
	if c.listener != nil {
		c.listener(e)
	}
}

func (c *client) listen(listener func(element)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.listener = listener
}

// devices lists those whose DRIVER_INTERFACE has the given bits.
func (c *client) devices(kind int) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	var names []string
	for key := range c.properties {
		info := c.properties[propertyKey{device: key.device, name: "DRIVER_INFO"}]
		if key.name == "CONNECTION" && int(number(info.value("DRIVER_INTERFACE")))&kind == kind {
			names = append(names, key.device)
		}
	}
	slices.Sort(names)
	return names
}
