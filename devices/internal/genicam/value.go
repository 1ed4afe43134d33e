package genicam

import "fmt"

// resolve returns the value of a property of n, literal or referred to.
func (w *walk) resolve(n, property *node) (number, error) {
	if property.isReference() {
		target, err := w.follow(n, property)
		if err != nil {
			return number{}, err
		}
		return w.get(target)
	}
	if property.held != nil {
		return *property.held, nil
	}
	v, err := parseNumber(property.text)
	if err != nil {
		return number{}, faulty(n, "%s: %v", property.tag, err)
	}
	return v, nil
}

// property returns the value of the property tag or p+tag, or the fallback if n has neither.
func (w *walk) property(n *node, tag string, fallback number) (number, error) {
	if c := n.child(tag, "p"+tag); c != nil {
		return w.resolve(n, c)
	}
	return fallback, nil
}

func (w *walk) integerProperty(n *node, tag string, fallback int64) (int64, error) {
	v, err := w.property(n, tag, whole(fallback))
	if err != nil {
		return 0, err
	}
	return v.integer()
}

// source returns the property that holds n's value, or that names the node which does.
func (w *walk) source(n *node) (*node, error) {
	if n.child("pIndex") == nil {
		if c := n.child("Value", "pValue"); c != nil {
			return c, nil
		}
		return nil, faulty(n, "it has no value")
	}
	index, err := w.integerProperty(n, "Index", 0)
	if err != nil {
		return nil, err
	}
	for _, c := range n.children {
		if c.tag != "ValueIndexed" && c.tag != "pValueIndexed" {
			continue
		}
		key, err := parseNumber(c.attributes["Index"])
		if err != nil {
			return nil, faulty(n, "Index: %v", err)
		}
		if key == whole(index) {
			return c, nil
		}
	}
	if c := n.child("ValueDefault", "pValueDefault"); c != nil {
		return c, nil
	}
	return nil, faulty(n, "it has no value for index %d", index)
}

// backing returns the node that holds n's value, or nil if n holds it itself.
func (w *walk) backing(n *node) (*node, error) {
	if n.isRegister() || n.isFormula() || n.kind() == Other {
		return nil, nil
	}
	source, err := w.source(n)
	if err != nil || !source.isReference() {
		return nil, err
	}
	return w.follow(n, source)
}

// get returns a node's value: for a Boolean 0 or 1, for an Enumeration that of its entry.
func (w *walk) get(n *node) (number, error) {
	if v, ok := w.values[n]; ok {
		return v, nil
	}
	if err := w.enter(n); err != nil {
		return number{}, err
	}
	defer w.leave()
	v, err := w.fetch(n)
	if err == nil {
		v, err = asKind(n, v)
	}
	if err == nil {
		w.values[n] = v
	}
	return v, err
}

// asKind converts v to n's type of number.
func asKind(n *node, v number) (number, error) {
	if n.kind() == Float {
		return floating(v.float()), nil
	}
	i, err := v.integer()
	return whole(i), err
}

func (w *walk) fetch(n *node) (number, error) {
	switch {
	case n.isIntegerRegister():
		return w.readInteger(n)
	case n.tag == "FloatReg":
		return w.readFloat(n)
	case n.isFormula():
		return w.calculate(n, "Formula", nil)
	}
	source, err := w.source(n)
	if err != nil {
		return number{}, err
	}
	v, err := w.resolve(n, source)
	switch {
	case err != nil:
		return number{}, err
	case n.isConverter():
		return w.calculate(n, "FormulaFrom", map[string]number{"TO": v})
	case n.tag == "Boolean":
		off, err := w.property(n, "OffValue", whole(0))
		return truth(v.compare(off) != 0), err
	}
	return v, nil
}

// set gives a node a value. A float that reaches an integer node goes to its nearest step.
func (w *walk) set(n *node, v number) error {
	if err := w.enter(n); err != nil {
		return err
	}
	defer w.leave()
	v, err := w.admit(n, v)
	switch {
	case err != nil:
		return err
	case n.isIntegerRegister():
		return w.writeInteger(n, v.i)
	case n.tag == "FloatReg":
		return w.writeFloat(n, v.f)
	case n.isFormula():
		return fmt.Errorf("%w: %s is calculated", ErrAccess, n.name())
	case n.isConverter():
		v, err = w.calculate(n, "FormulaTo", map[string]number{"FROM": v})
	case n.tag == "Boolean" && v.isTrue():
		v, err = w.property(n, "OnValue", whole(1))
	case n.tag == "Boolean":
		v, err = w.property(n, "OffValue", whole(0))
	}
	if err != nil {
		return err
	}
	return w.store(n, v)
}

// store passes v to n's source, and to the nodes that n keeps copies in.
func (w *walk) store(n *node, v number) error {
	source, err := w.source(n)
	if err != nil {
		return err
	}
	if !source.isReference() {
		source.held = &v
		clear(w.values)
		return nil
	}
	for _, c := range n.children {
		if c != source && c.tag != "pValueCopy" {
			continue
		}
		target, err := w.follow(n, c)
		if err != nil {
			return err
		}
		if err := w.set(target, v); err != nil {
			return err
		}
	}
	return nil
}
