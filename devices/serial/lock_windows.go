package serial

// lock has nothing to do: Windows never shares a serial port.
func lock(string) (unlock func() error, err error) {
	return func() error { return nil }, nil
}
