// Package genicam reads and sets a camera's features through its GenICam description, the
// GenApi XML file in which the camera maps named features onto its registers.
//
// Nothing is cached from one call to the next, so every value is the device's own. The rules
// were taken from makers' descriptions and the behaviour of Aravis, not from the standard's
// text. Chunk and event ports are not device memory: their features are unavailable.
package genicam

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// Port is a device's register memory. Each call moves exactly len(data) bytes.
type Port interface {
	Read(ctx context.Context, address uint64, data []byte) error
	Write(ctx context.Context, address uint64, data []byte) error
}

// Errors of a feature wrap one of these, or the error of the [Port].
var (
	ErrNoFeature   = errors.New("no such feature")
	ErrAccess      = errors.New("access refused")
	ErrRange       = errors.New("value not allowed")
	ErrKind        = errors.New("wrong kind of feature")
	ErrDescription = errors.New("faulty camera description")
)

// Kind is the type of a feature's value.
type Kind string

// The kinds of feature.
const (
	Absent      Kind = ""
	Integer     Kind = "integer"
	Float       Kind = "float"
	Boolean     Kind = "boolean"
	Enumeration Kind = "enumeration"
	Command     Kind = "command"
	String      Kind = "string"
	Register    Kind = "register"
	Other       Kind = "node without a value"
)

// NodeMap is the features of one device. It is safe for concurrent use.
type NodeMap struct {
	port  Port
	nodes map[string]*node

	mutex    sync.Mutex
	formulas map[string]expression
	// written holds what was last sent to write-only registers, for the sake of their bit fields.
	written map[span][]byte
}

// Kind returns the kind of a feature, or [Absent] if the description does not list it.
func (m *NodeMap) Kind(name string) Kind {
	if n, ok := m.nodes[name]; ok {
		return n.kind()
	}
	return Absent
}

// Names returns the names of all the nodes, in order.
func (m *NodeMap) Names() []string { return slices.Sorted(maps.Keys(m.nodes)) }

// Unit returns the unit that the description gives a feature, or "".
func (m *NodeMap) Unit(name string) string {
	if n, ok := m.nodes[name]; ok {
		return n.word("Unit")
	}
	return ""
}

// A walk is the work of one call. It is bounded, because a description may refer in circles.
type walk struct {
	*NodeMap
	ctx          context.Context
	depth, steps int
	// values holds what the walk has read since it last wrote.
	values map[*node]number
}

const (
	maxDepth = 200
	maxSteps = 100_000
)

// enter counts a step into n. Unless it fails, leave must follow.
func (w *walk) enter(n *node) error {
	if w.steps++; w.depth >= maxDepth || w.steps > maxSteps {
		return faulty(n, "its references form a cycle or are too many")
	}
	if err := w.ctx.Err(); err != nil {
		return err
	}
	w.depth++
	return nil
}

func (w *walk) leave() { w.depth-- }

// follow returns the node that a reference in from names.
func (w *walk) follow(from, reference *node) (*node, error) {
	if n, ok := w.nodes[reference.text]; ok {
		return n, nil
	}
	return nil, faulty(from, "%s names %q, which is not defined", reference.tag, reference.text)
}

func faulty(n *node, format string, args ...any) error {
	return fmt.Errorf("%w: %s %s: %s", ErrDescription, n.tag, n.name(), fmt.Sprintf(format, args...))
}
