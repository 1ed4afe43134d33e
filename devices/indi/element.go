package indi

import (
	"encoding/xml"
	"math"
	"slices"
	"strconv"
	"strings"
)

const protocolVersion = "1.7"

// The states of a property.
const (
	stateOK    = "Ok"
	stateBusy  = "Busy"
	stateAlert = "Alert"
)

// element is any of the protocol's top-level XML elements. A property is kept as the element that defined it.
type element struct {
	XMLName xml.Name
	Version string   `xml:"version,attr,omitempty"`
	Device  string   `xml:"device,attr,omitempty"`
	Name    string   `xml:"name,attr,omitempty"`
	State   string   `xml:"state,attr,omitempty"`
	Message string   `xml:"message,attr,omitempty"`
	UID     string   `xml:"uid,attr,omitempty"`
	Text    string   `xml:",chardata"`
	Members []member `xml:",any"`
}

// member is a number, switch, text or picture of a property.
type member struct {
	XMLName xml.Name
	Name    string `xml:"name,attr"`
	Min     string `xml:"min,attr,omitempty"`
	Max     string `xml:"max,attr,omitempty"`
	Format  string `xml:"format,attr,omitempty"`
	Value   string `xml:",chardata"`
}

// values are those of a property's members, by name.
type values map[string]string

func tag(name string) xml.Name { return xml.Name{Local: name} }

func (e element) is(prefix string) bool { return strings.HasPrefix(e.XMLName.Local, prefix) }

// kind returns Number, Switch, Text, Light or BLOB for a property.
func (e element) kind() string {
	return strings.TrimSuffix(strings.TrimPrefix(e.XMLName.Local, "def"), "Vector")
}

func (e element) member(name string) (member, bool) {
	i := slices.IndexFunc(e.Members, func(m member) bool { return m.Name == name })
	if i < 0 {
		return member{}, false
	}
	return e.Members[i], true
}

func (e element) value(name string) string {
	m, _ := e.member(name)
	return m.Value
}

// number returns 0 for what is not a finite number.
func number(text string) float64 {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0
	}
	return value
}

// holds reports whether a property has the wanted values. Drivers print numbers with as few as six digits.
func (e element) holds(wanted values) bool {
	for name, want := range wanted {
		m, ok := e.member(name)
		nearly := e.kind() == "Number" && math.Abs(number(m.Value)-number(want)) <= 1e-5*math.Abs(number(want))
		if !ok || m.Value != want && !nearly {
			return false
		}
	}
	return true
}

// updated returns a property with the news of a set element.
func (e element) updated(news element) element {
	if news.State != "" {
		e.State = news.State
	}
	e.Members = slices.Clone(e.Members)
	for i := range e.Members {
		m := &e.Members[i]
		changed, ok := news.member(m.Name)
		if !ok {
			continue
		}
		m.Value = changed.Value
		if changed.Max != "" {
			m.Min, m.Max = changed.Min, changed.Max
		}
	}
	return e
}

// withoutPictures returns an element that is fit to keep and to log.
func (e element) withoutPictures() element {
	if e.is("setBLOB") {
		e.Members = slices.Clone(e.Members)
		for i := range e.Members {
			e.Members[i].Value = ""
		}
	}
	return e
}
