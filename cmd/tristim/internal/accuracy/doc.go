// Package accuracy holds the tests that take whole shoots through several operations and score the results against the truth.
package accuracy
