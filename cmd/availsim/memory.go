package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// limitGarbage is for the moment when the inputs have been read. A large network then stays live while
// little else is allocated, so letting the heap double, as Go does, would spend memory and save no time.
func limitGarbage() {
	const largeHeap, percent = 64 << 20, 15
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)
	if heap.HeapAlloc > largeHeap && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
		debug.FreeOSMemory()
	}
}
