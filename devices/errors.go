package devices

import "errors"

// Kinds of fault that drivers wrap, for use with [errors.Is].
var (
	ErrNoReply      = errors.New("no reply")
	ErrBadReply     = errors.New("unintelligible reply")
	ErrRefused      = errors.New("the instrument reports an error")
	ErrDisconnected = errors.New("disconnected")
)
