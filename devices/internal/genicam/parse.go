package genicam

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// MaxDescriptionSize is the size of the largest description accepted, in bytes after unzipping.
const MaxDescriptionSize = 32 << 20

const (
	maxNesting    = 32
	maxElements   = 1_000_000
	maxProperties = 64 // that a StructReg hands down to each entry
)

// Parse reads a description, which is XML or a ZIP archive whose first file is XML. It does not
// touch the port. A fault in one node is reported only when that node is needed.
func Parse(description []byte, port Port) (*NodeMap, error) {
	m := &NodeMap{port: port, nodes: map[string]*node{}, formulas: map[string]expression{}, written: map[span][]byte{}}
	if err := m.load(description); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDescription, err)
	}
	return m, nil
}

func (m *NodeMap) load(description []byte) (err error) {
	if bytes.HasPrefix(description, []byte("PK")) {
		if description, err = unzip(description); err != nil {
			return fmt.Errorf("ZIP archive: %w", err)
		}
	}
	if len(description) > MaxDescriptionSize {
		return fmt.Errorf("larger than %d MiB", MaxDescriptionSize>>20)
	}
	root, err := decode(description)
	if err != nil {
		return err
	}
	if root.tag != "RegisterDescription" {
		return fmt.Errorf("the document is <%s>, not <RegisterDescription>", root.tag)
	}
	return m.index(root)
}

// unzip returns an archive's first file, cut off just past the size limit.
func unzip(archive []byte) ([]byte, error) {
	reader, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return nil, err
	}
	if len(reader.File) == 0 {
		return nil, errors.New("it holds no file")
	}
	file, err := reader.File[0].Open()
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, MaxDescriptionSize+1))
	return text, errors.Join(err, file.Close())
}

// decode returns the root element. It ignores what follows, since cameras pad their files.
func decode(text []byte) (*node, error) {
	// Makers' tool tips hold stray Latin-1 bytes; names and formulas are ASCII.
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(text, []byte("?"))))
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		_, err := htmlindex.Get(label)
		return input, err
	}
	var open []*node
	var characters []byte
	for count := 0; count < maxElements && len(open) <= maxNesting; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil, errors.New("it holds no XML element")
		} else if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			open, characters = append(open, newNode(token)), characters[:0]
			count++
		case xml.CharData:
			characters = append(characters, token...)
		case xml.EndElement:
			n := open[len(open)-1]
			n.text, characters = strings.TrimSpace(string(characters)), characters[:0]
			if open = open[:len(open)-1]; len(open) == 0 {
				return n, nil
			}
			if n.tag != "pInvalidator" && n.tag != "ToolTip" && n.tag != "Description" {
				parent := open[len(open)-1]
				parent.children = append(parent.children, n)
			}
		}
	}
	return nil, errors.New("its elements are too many or too deeply nested")
}

func newNode(start xml.StartElement) *node {
	n := &node{tag: start.Name.Local}
	if len(start.Attr) > 0 {
		n.attributes = map[string]string{}
	}
	for _, attribute := range start.Attr {
		n.attributes[attribute.Name.Local] = attribute.Value
	}
	return n
}

// index enters the nodes below parent by name.
func (m *NodeMap) index(parent *node) error {
	for _, n := range parent.children {
		if n.tag == "StructReg" {
			if err := handDown(n); err != nil {
				return err
			}
		}
		if n.name() != "" && (n.kind() != Other || n.tag == "Port" || n.tag == "Category") {
			if _, taken := m.nodes[n.name()]; taken {
				return fmt.Errorf("%s is defined twice", n.name())
			}
			m.nodes[n.name()] = n
		}
		if n.tag == "Group" || n.tag == "StructReg" {
			if err := m.index(n); err != nil {
				return err
			}
		}
	}
	return nil
}

// handDown appends a StructReg's properties to those of its entries, whose own thus prevail.
func handDown(register *node) error {
	var entries, properties []*node
	for _, c := range register.children {
		if c.tag == "StructEntry" {
			entries = append(entries, c)
		} else {
			properties = append(properties, c)
		}
	}
	if len(properties) > maxProperties {
		return fmt.Errorf("a StructReg has more than %d properties", maxProperties)
	}
	for _, entry := range entries {
		entry.children = append(entry.children, properties...)
	}
	return nil
}
