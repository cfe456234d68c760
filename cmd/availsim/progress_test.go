package main

import (
	"strings"
	"testing"
	"time"
)

func TestALogGetsALineNowAndThen(t *testing.T) {
	for seconds, want := range map[int]string{
		9:  "",
		50: "1,000 of 5,000 replications (20%) after 10s.\n2,000 of 5,000 replications (40%) after 20s.\n4,000 of 5,000 replications (80%) after 40s.\n",
	} {
		var log strings.Builder
		p := (&console{stderr: &log}).newProgress()
		for second := range seconds + 1 {
			p.log(100*second, 100*seconds, time.Duration(second)*time.Second)
		}
		if log.String() != want {
			t.Errorf("%d seconds: got %q, want %q", seconds, &log, want)
		}
	}
}
