package genicam

import (
	"fmt"
	"math"
	"strings"
)

// calculate evaluates a formula of a SwissKnife or converter. inputs holds FROM or TO.
func (w *walk) calculate(n *node, tag string, inputs map[string]number) (number, error) {
	v, err := w.evaluate(n, n.word(tag), inputs)
	if err != nil || n.kind() != Integer {
		return v, err
	}
	i, err := v.truncated()
	return whole(i), err
}

func (w *walk) evaluate(n *node, formula string, inputs map[string]number) (number, error) {
	if err := w.enter(n); err != nil {
		return number{}, err
	}
	defer w.leave()
	e, ok := w.formulas[formula]
	if !ok {
		var err error
		if e, err = parseFormula(formula); err != nil {
			return number{}, faulty(n, "formula %.80q: %v", formula, err)
		}
		w.formulas[formula] = e
	}
	var inputErr error
	v, err := e(scope{integral: n.kind() == Integer, variable: func(name string) (v number, _ error) {
		v, inputErr = w.variable(n, name, inputs)
		return v, inputErr
	}})
	if err != nil && inputErr == nil {
		err = fmt.Errorf("%s: formula %.80q: %w", n.name(), formula, err)
	}
	return v, err
}

func (w *walk) variable(n *node, name string, inputs map[string]number) (number, error) {
	if v, ok := inputs[name]; ok {
		return v, nil
	}
	base, aspect, _ := strings.Cut(name, ".")
	for _, c := range n.children {
		switch {
		case c.tag == "Expression" && c.name() == name:
			return w.evaluate(n, c.text, inputs)
		case c.tag == "Constant" && c.name() == name:
			return w.resolve(n, c)
		case c.tag == "pVariable" && (c.name() == name || c.name() == base):
			target, err := w.follow(n, c)
			if err != nil {
				return number{}, err
			}
			return w.aspect(target, aspect)
		}
	}
	switch name {
	case "PI":
		return floating(math.Pi), nil
	case "E":
		return floating(math.E), nil
	}
	return number{}, faulty(n, "its formula uses %s, which is not defined", name)
}

// aspect returns what a variable like GAIN, GAIN.Max or MODE.Entry.Off stands for.
func (w *walk) aspect(n *node, aspect string) (number, error) {
	switch aspect {
	case "", "Value":
		return w.get(n)
	case "Min", "Max", "Inc":
		l, err := w.limits(n)
		return map[string]number{"Min": l.min, "Max": l.max, "Inc": l.increment}[aspect], err
	}
	for _, entry := range entries(n) {
		if aspect == "Entry."+entry.name() {
			return w.entryValue(entry)
		}
	}
	return number{}, faulty(n, "a formula asks for its %s, which is not supported", aspect)
}
