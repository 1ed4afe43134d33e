package child

import (
	"fmt"
	"strings"
	"sync"
)

const (
	longestTail  = 64 << 10
	longestQuote = 400
)

// tail keeps the end of what is written to it. It is safe for concurrent use.
type tail struct {
	mu   sync.Mutex
	text []byte
}

func (t *tail) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text = append(t.text, data...)
	t.text = t.text[max(0, len(t.text)-longestTail):]
	return len(data), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return string(t.text)
}

func (t *tail) quoted() string { return Quote(t.String()) }

// Quote returns the end of what a program printed as a clause of an error, or "" if it printed nothing.
func Quote(printed string) string {
	text := strings.Join(strings.Fields(printed), " ")
	if text == "" {
		return ""
	}
	return fmt.Sprintf(", and says %q", strings.ToValidUTF8(text[max(0, len(text)-longestQuote):], ""))
}
