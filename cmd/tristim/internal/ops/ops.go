// Package ops holds what the operations on files share. Each operation is a package below it, with a request in
// and a result out that is fit to print as JSON. The command line and the daemon call the same ones.
package ops

import "errors"

// ErrInvalid marks a request that is wrong in itself.
var ErrInvalid = errors.New("invalid request")

type invalidError struct{ error }

func (invalidError) Is(target error) bool { return target == ErrInvalid }

// Invalid marks an error as [ErrInvalid], keeping its text.
func Invalid(err error) error {
	if err == nil {
		return nil
	}
	return invalidError{err}
}

// OrDefault returns a list or, if it is empty, the usual items.
func OrDefault[T any](list []T, usual ...T) []T {
	if len(list) > 0 {
		return list
	}
	return usual
}
