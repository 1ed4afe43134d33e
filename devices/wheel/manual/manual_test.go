package manual

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestPromptsOnlyWhenTheFilterMayDiffer(t *testing.T) {
	var asked []int
	wheel := New(3, func(_ context.Context, slot int) error {
		if asked = append(asked, slot); slot == 3 {
			return errors.New("gave up")
		}
		return nil
	})
	expect.NoError(t, wheel.Move(t.Context(), 1))
	expect.NoError(t, wheel.Move(t.Context(), 1))
	expect.Error(t, wheel.Move(t.Context(), 4), "slots 1 to 3")
	expect.Error(t, wheel.Move(t.Context(), 3), "gave up")
	expect.NoError(t, wheel.Move(t.Context(), 1))
	expect.Equal(t, "prompts", fmt.Sprint(asked), "[1 3 1]")
}
