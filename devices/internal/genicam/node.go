package genicam

// A node is an XML element: a feature, or one of a feature's properties.
type node struct {
	tag        string
	text       string
	attributes map[string]string
	children   []*node
	// held is the value last given to a literal property, which makes it host-side state.
	held *number
}

func (n *node) name() string { return n.attributes["Name"] }

// child returns the first child that has one of the tags, or nil.
func (n *node) child(tags ...string) *node {
	for _, c := range n.children {
		for _, tag := range tags {
			if c.tag == tag {
				return c
			}
		}
	}
	return nil
}

// word returns the text of a child, or "" if there is none.
func (n *node) word(tag string) string {
	if c := n.child(tag); c != nil {
		return c.text
	}
	return ""
}

// isReference tells a property that names a node, like pValue, from a literal one, like Value.
func (n *node) isReference() bool { return n.tag[0] == 'p' }

func (n *node) kind() Kind {
	switch n.tag {
	case "Integer", "IntReg", "MaskedIntReg", "StructEntry", "IntSwissKnife", "IntConverter":
		return Integer
	case "Float", "FloatReg", "SwissKnife", "Converter":
		return Float
	case "Boolean":
		return Boolean
	case "Enumeration":
		return Enumeration
	case "Command":
		return Command
	case "String", "StringReg":
		return String
	case "Register":
		return Register
	}
	return Other
}

func (n *node) isIntegerRegister() bool {
	return n.tag == "IntReg" || n.tag == "MaskedIntReg" || n.tag == "StructEntry"
}

func (n *node) isRegister() bool {
	return n.isIntegerRegister() || n.tag == "FloatReg" || n.tag == "StringReg" || n.tag == "Register"
}

func (n *node) isFormula() bool { return n.tag == "SwissKnife" || n.tag == "IntSwissKnife" }

func (n *node) isConverter() bool { return n.tag == "Converter" || n.tag == "IntConverter" }
