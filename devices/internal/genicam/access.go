package genicam

import "context"

// Access is what may be done with a feature at present.
type Access uint8

// The kinds of access. A locked feature loses Writable.
const (
	Unavailable Access = 0
	Readable    Access = 1
	Writable    Access = 2
	ReadWrite          = Readable | Writable
)

func (a Access) String() string {
	return [...]string{"unavailable", "read-only or locked", "write-only", "readable and writable"}[a&ReadWrite]
}

// Access returns a feature's present access. One that is not described is [Unavailable].
func (m *NodeMap) Access(ctx context.Context, name string) (Access, error) {
	if m.Kind(name) == Absent {
		return Unavailable, nil
	}
	return use(ctx, m, name, Unavailable, nil, (*walk).access)
}

// access returns what both n and the nodes behind it allow.
func (w *walk) access(n *node) (Access, error) {
	if err := w.enter(n); err != nil {
		return Unavailable, err
	}
	defer w.leave()
	if offered, err := w.offered(n); err != nil || !offered {
		return Unavailable, err
	}
	access := parseAccess(n.word("ImposedAccessMode"), ReadWrite)
	switch {
	case n.isRegister() && !w.onDevice(n):
		return Unavailable, nil
	case n.isRegister():
		access &= parseAccess(n.word("AccessMode"), Readable)
	case n.isFormula():
		access &= Readable
	}
	locked, err := w.property(n, "IsLocked", truth(false))
	if err != nil {
		return Unavailable, err
	}
	if locked.isTrue() {
		access &^= Writable
	}
	behind, err := w.backing(n)
	if err != nil || behind == nil {
		return access, err
	}
	inherited, err := w.access(behind)
	return access & inherited, err
}

// offered reports whether a node or an enumeration's entry is implemented and available.
func (w *walk) offered(n *node) (bool, error) {
	for _, tag := range []string{"IsImplemented", "IsAvailable"} {
		if v, err := w.property(n, tag, truth(true)); err != nil || !v.isTrue() {
			return false, err
		}
	}
	return true, nil
}

func parseAccess(mode string, fallback Access) Access {
	switch mode {
	case "":
		return fallback
	case "RW":
		return ReadWrite
	case "RO":
		return Readable
	case "WO":
		return Writable
	}
	return Unavailable
}
