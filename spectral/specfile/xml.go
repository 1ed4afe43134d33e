package specfile

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/tristim/tristim/spectral"
)

var xmlStart = regexp.MustCompile(`^\s*<(?:\?[xX][mM][lL]|!--|!DOCTYPE|[\w:]+(?:\s+[\w:]+\s*=|>\s*<))`)

var xmlDeclaration = regexp.MustCompile(`^<\?xml[^>\n]*>`)

func isXML(text string) bool { return xmlStart.MatchString(text[:min(len(text), 1000)]) }

// xmlDocument is read as a stream, so that memory follows the samples and not the markup.
type xmlDocument struct{ *xml.Decoder }

// parseXML tells the formats apart by their root element. Namespaces are ignored, since writers vary in them.
func (r *reading) parseXML(text string) (*spectral.Set, error) {
	// The text is decoded already, and some writers give a version that encoding/xml refuses.
	text = text[len(xmlDeclaration.FindString(text)):]
	d := xmlDocument{xml.NewDecoder(strings.NewReader(text))}
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := d.Token()
		if err != nil {
			return nil, d.damaged(err)
		}
		root, ok := token.(xml.StartElement)
		switch name := strings.ToLower(root.Name.Local); {
		case !ok:
		case name == "cxf":
			return r.parseCxF(d)
		case strings.HasPrefix(name, "iestm27"):
			return r.parseTM27(d)
		default:
			return nil, errorAt(d.line(), "XML that starts with <%.60s> is neither CxF3 nor IES TM-27; export the data as CSV or CGATS", root.Name.Local)
		}
	}
}

func (d xmlDocument) line() int {
	line, _ := d.InputPos()
	return line
}

func (d xmlDocument) damaged(err error) error {
	cause := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause = syntax.Msg
	}
	return errorAt(d.line(), "the XML is damaged or cut short (%.100s); export it again", cause)
}

// walk visits the elements inside the current one, by lower-case name. Visit may consume its element with
// text or walk; if it does not, and says so, the walk goes on inside the element.
func (d xmlDocument) walk(visit func(name string, e xml.StartElement) (consumed bool, err error)) error {
	const deepest = 100
	for depth := 0; depth >= 0; {
		token, err := d.Token()
		if err != nil {
			return d.damaged(err)
		}
		switch e := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			consumed, err := visit(strings.ToLower(e.Name.Local), e)
			if err != nil {
				return err
			}
			if !consumed {
				depth++
			}
		}
		if depth > deepest {
			return errorAt(d.line(), "the XML is nested over the limit of %d levels; export it again", deepest)
		}
	}
	return nil
}

// text consumes an element, and stores its trimmed text.
func (d xmlDocument) text(e xml.StartElement, into *string) (consumed bool, err error) {
	if err := d.DecodeElement(into, &e); err != nil {
		return true, d.damaged(err)
	}
	*into = strings.TrimSpace(*into)
	return true, nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// namedNumber reads a number that the error calls what.
func namedNumber(text, what string, line int) (float64, error) {
	value, _, ok := parseNumber(text)
	if !ok {
		return 0, errorAt(line, "%s is %.60q, not a finite number; correct it", what, text)
	}
	return value, nil
}
