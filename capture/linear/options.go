package linear

// Options say which faults of the camera are undone. The zero value undoes those that the shoot itself shows.
type Options struct {
	// KeepFocus leaves each filter as sharp as it is, in place of matching them to the softest.
	KeepFocus bool
}
