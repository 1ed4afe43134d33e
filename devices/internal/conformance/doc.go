// Package conformance holds the tests that every serial driver must pass: faults injected over a pseudo-terminal,
// transcripts of each protocol, recorded logs played back, and fuzzed replies.
package conformance
