package genicam

import (
	"context"
	"fmt"
	"strings"
)

// Enumeration returns the name of an enumeration's present entry.
func (m *NodeMap) Enumeration(ctx context.Context, name string) (string, error) {
	return use(ctx, m, name, Readable, []Kind{Enumeration}, (*walk).currentEntry)
}

// SetEnumeration chooses an entry, which must be available, by name.
func (m *NodeMap) SetEnumeration(ctx context.Context, name, entry string) error {
	return m.change(ctx, name, []Kind{Enumeration}, func(w *walk, n *node) error { return w.chooseEntry(n, entry) })
}

// Entries returns the names of the entries that an enumeration offers at present.
func (m *NodeMap) Entries(ctx context.Context, name string) ([]string, error) {
	return use(ctx, m, name, ReadWrite, []Kind{Enumeration}, (*walk).offeredEntries)
}

func entries(n *node) []*node {
	var found []*node
	for _, c := range n.children {
		if c.tag == "EnumEntry" {
			found = append(found, c)
		}
	}
	return found
}

func (w *walk) entryValue(entry *node) (number, error) {
	source, err := w.source(entry)
	if err != nil {
		return number{}, err
	}
	return w.resolve(entry, source)
}

// currentEntry prefers an entry that is offered, since two may share a value.
func (w *walk) currentEntry(n *node) (string, error) {
	current, err := w.get(n)
	if err != nil {
		return "", err
	}
	name := ""
	for _, entry := range entries(n) {
		v, err := w.entryValue(entry)
		if err != nil {
			return "", err
		}
		if v != current {
			continue
		}
		name = entry.name()
		if offered, err := w.offered(entry); err != nil || offered {
			return name, err
		}
	}
	if name == "" {
		return "", fmt.Errorf("%w: the device holds %v, which is none of the entries", ErrRange, current)
	}
	return name, nil
}

func (w *walk) offeredEntries(n *node) ([]string, error) {
	var names []string
	for _, entry := range entries(n) {
		offered, err := w.offered(entry)
		if err != nil {
			return nil, err
		}
		if offered {
			names = append(names, entry.name())
		}
	}
	return names, nil
}

func (w *walk) chooseEntry(n *node, name string) error {
	for _, entry := range entries(n) {
		if entry.name() != name {
			continue
		}
		offered, err := w.offered(entry)
		if err != nil {
			return err
		}
		if !offered {
			continue
		}
		v, err := w.entryValue(entry)
		if err != nil {
			return err
		}
		return w.set(n, v)
	}
	names, err := w.offeredEntries(n)
	if err != nil {
		return err
	}
	return fmt.Errorf("%w: it offers %s, not %q", ErrRange, strings.Join(names, ", "), name)
}
