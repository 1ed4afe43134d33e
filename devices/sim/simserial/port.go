package simserial

import (
	"bytes"
	"context"
	"io"
	"sync"
	"time"
)

// queue is one direction of a line in memory. Writing never waits.
type queue struct {
	mu      sync.Mutex
	data    bytes.Buffer
	written chan struct{}
	closed  <-chan struct{}
}

func (q *queue) Write(data []byte) (int, error) {
	select {
	case <-q.closed:
		return 0, io.ErrClosedPipe
	default:
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	select {
	case q.written <- struct{}{}:
	default:
	}
	return q.data.Write(data)
}

// Read waits for data for as long as the line is open.
func (q *queue) Read(buffer []byte) (int, error) { return q.readBefore(nil, buffer) }

func (q *queue) readBefore(timeout <-chan time.Time, buffer []byte) (int, error) {
	for {
		q.mu.Lock()
		n, _ := q.data.Read(buffer) // Its only error says that it is empty.
		q.mu.Unlock()
		if n > 0 {
			return n, nil
		}
		select {
		case <-q.written:
		case <-timeout:
			return 0, nil
		case <-q.closed:
			return 0, io.EOF
		}
	}
}

// port is the driver's end of a line in memory.
type port struct {
	commands, replies *queue
	timeout           time.Duration
	hangUp            context.CancelFunc
	served            sync.WaitGroup
}

func connect(instrument *Instrument) *port {
	ctx, cancel := context.WithCancel(context.Background())
	newQueue := func() *queue { return &queue{written: make(chan struct{}, 1), closed: ctx.Done()} }
	p := &port{commands: newQueue(), replies: newQueue(), hangUp: cancel}
	p.served.Go(func() {
		// In memory, serving fails only when the port is closed.
		_ = instrument.Serve(ctx, struct {
			io.Reader
			io.Writer
		}{p.commands, p.replies})
	})
	return p
}

func (p *port) SetReadTimeout(timeout time.Duration) error {
	p.timeout = timeout
	return nil
}

func (p *port) Read(buffer []byte) (int, error) {
	return p.replies.readBefore(time.After(p.timeout), buffer)
}

func (p *port) Write(data []byte) (int, error) { return p.commands.Write(data) }

func (p *port) Close() error {
	p.hangUp()
	p.served.Wait()
	return nil
}
