// Package parts keeps finished blocks on disk, so that work survives being killed and can be shared out.
//
// Each process appends to a file of its own. A record counts only if its checksums hold, so a
// torn or damaged one is simply absent, and one that two processes both wrote is simply there twice.
//
//	record = mark | label size (4) | body size (8) | body checksum (4) | checksum of those sizes and the label (4) | label | body
//
// Numbers are little-endian and checksums are CRC-32. The label is JSON, and the body an engine.Block in gob.
package parts

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"encoding/gob"
	"encoding/json"
	"errors"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/availsim/availsim/internal/simulation/engine"
)

const (
	mark       = "\x89AVSMprt"
	sizesAt    = len(mark)
	checksumAt = sizesAt + 4 + 8 + 4
	headerSize = checksumAt + 4
	// syncEvery bounds the finished work that a machine's crash can lose. A killed process loses none.
	syncEvery = 2 * time.Second
)

// Origin says which work a record belongs to.
type Origin struct {
	InputsHash     string `json:"inputs_hash"`
	ProgramVersion string `json:"program_version"`
	Trace          int    `json:"trace"`
}

// Key identifies a block.
type Key struct {
	Scenario int `json:"scenario"`
	First    int `json:"first"`
	Count    int `json:"count"`
}

type label struct {
	Origin
	Key
	// Shard is the --shard of its writer, which lets a message say what to run again.
	Shard string `json:"shard,omitempty"`
}

// Writer appends records to a new file, which it makes when the first one comes. It is safe for concurrent use.
type Writer struct {
	dir    string
	origin Origin
	shard  string

	mu     sync.Mutex
	file   *os.File
	synced time.Time
	err    error
}

// NewWriter returns a writer into dir. Shard is K/N, or empty.
func NewWriter(dir string, origin Origin, shard string) *Writer {
	return &Writer{dir: dir, origin: origin, shard: shard}
}

// Append stores a finished block.
func (w *Writer) Append(scenario int, b *engine.Block) error {
	var body bytes.Buffer
	name, err := json.Marshal(label{w.origin, Key{scenario, b.First, b.Count}, w.shard})
	if err = errors.Join(err, gob.NewEncoder(&body).Encode(b)); err != nil {
		return err
	}
	header := binary.LittleEndian.AppendUint32([]byte(mark), uint32(len(name)))
	header = binary.LittleEndian.AppendUint64(header, uint64(body.Len()))
	header = binary.LittleEndian.AppendUint32(header, crc32.ChecksumIEEE(body.Bytes()))
	header = binary.LittleEndian.AppendUint32(header, labelChecksum(header, name))
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil {
		w.err = w.write(slices.Concat(header, name, body.Bytes()))
	}
	return w.err
}

func labelChecksum(header, name []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(header[sizesAt:checksumAt]), crc32.IEEETable, name)
}

func (w *Writer) write(record []byte) (err error) {
	if w.file == nil {
		if err := os.MkdirAll(w.dir, 0o777); err != nil {
			return err
		}
		path := filepath.Join(w.dir, rand.Text()[:16]+".part")
		if w.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return err
		}
		w.synced = time.Now()
	}
	if _, err := w.file.Write(record); err != nil || time.Since(w.synced) < syncEvery {
		return err
	}
	w.synced = time.Now()
	return w.file.Sync()
}

// Close puts all that was appended on disk.
func (w *Writer) Close() error {
	if w.file == nil {
		return nil
	}
	return errors.Join(w.file.Sync(), w.file.Close())
}
