package events_test

import (
	"fmt"

	"github.com/availsim/availsim/sim/events"
)

// Two timers repeat at their own paces. When both are due, the lower number goes first.
func Example() {
	every := []events.Time{events.FromHours(0.3), events.FromHours(0.1)}
	queue := events.NewQueue(len(every))
	for timer, interval := range every {
		queue.Set(timer, interval)
	}
	for timer, now := queue.Next(); now < events.FromHours(0.4); timer, now = queue.Next() {
		fmt.Println("timer", timer, "at hour", now.Hours())
		queue.Set(timer, now+every[timer])
	}
	// Output:
	// timer 1 at hour 0.1
	// timer 1 at hour 0.2
	// timer 0 at hour 0.3
	// timer 1 at hour 0.3
}
