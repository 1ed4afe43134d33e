// Package ptpsim is a still camera for tests. It serves a [devices.Camera] over PTP/IP on loopback, as a standard PTP
// device with no maker's extensions, and its pictures are DNG files.
package ptpsim

import (
	"context"
	"net"
	"sync"

	"github.com/tristim/tristim/devices"
)

// Model is the name of gphoto2's driver for the camera.
const Model = "PTP/IP Camera"

// Fault is a way in which the camera misbehaves.
type Fault int

// The faults.
const (
	None           Fault = iota
	IgnoreSettings       // a change of setting is acknowledged and not made
	Silent               // no operation is answered
	Unplug               // the connections drop in the middle of a picture
	Truncate             // the file lacks its end
	Repeat               // the previous picture is announced in place of a new one
	LateEvent            // the previous picture is announced again when a session opens
	OldThenNew           // the previous picture is announced just before the new one
	CardFull             // a capture is refused
	OwnISO               // the picture is taken at another ISO than is set
)

// Server is the camera.
type Server struct {
	camera   devices.Camera
	listener net.Listener
	stop     context.CancelFunc
	serving  sync.WaitGroup

	mu       sync.Mutex
	events   net.Conn
	values   map[Property]uint32
	pictures []picture // a picture's handle is its index + 1
	fault    Fault
}

// Start serves a camera on a free port, in manual mode at 1/100 s, f/4 and ISO 100, taking RAW.
func Start(ctx context.Context, camera devices.Camera) (*Server, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp4", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(ctx)
	s := &Server{camera: camera, listener: listener, stop: stop, values: map[Property]uint32{
		ExposureTime: 100, FNumber: 400, ISO: 100, Compression: Raw, Program: Manual,
	}}
	s.serving.Go(func() { s.accept(ctx) })
	return s, nil
}

// Port returns the argument for gphoto2's --port. The command and event connections share one TCP port.
func (s *Server) Port() string {
	address := s.listener.Addr().String()
	_, port, _ := net.SplitHostPort(address) // a listener's address is well formed
	return "ptpip:" + address + ":" + port
}

// Close switches the camera off. The wrapped camera stays open.
func (s *Server) Close() {
	s.stop()
	_ = s.listener.Close()
	s.serving.Wait()
}

// Inject makes a fault last until the next call.
func (s *Server) Inject(fault Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fault = fault
}

// Set changes a property, as at the camera's own controls.
func (s *Server) Set(p Property, value uint32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.values[p] = value
}

// Get returns a property's value.
func (s *Server) Get(p Property) uint32 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.values[p]
}

// Pictures returns how many pictures are on the card.
func (s *Server) Pictures() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.handles())
}

func (s *Server) accept(ctx context.Context) {
	for {
		conn, err := s.listener.Accept()
		if err != nil {
			return
		}
		s.serving.Go(func() {
			defer conn.Close()
			defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
			for {
				if s.serve(ctx, conn) != nil {
					return
				}
			}
		})
	}
}
