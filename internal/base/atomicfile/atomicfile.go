// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Pattern matches the names of files that are still being written, or that a killed process left.
const Pattern = ".unfinished-*"

// File is written under a temporary name beside its destination.
type File struct {
	*os.File
	destination string
}

// Create starts a file, and its folder if need be. Commit or Discard must follow.
func Create(destination string) (*File, error) {
	dir := filepath.Dir(destination)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(filepath.Join(dir, Pattern[:len(Pattern)-1]+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	return &File{f, destination}, err
}

// Commit puts the file on disk and then in place.
func (f *File) Commit() error { return f.finish(os.Rename) }

func (f *File) finish(place func(from, to string) error) error {
	defer f.Discard()
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	return place(f.Name(), f.destination)
}

// Discard removes the temporary file, if it is still there.
func (f *File) Discard() {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

// Write replaces a file.
func Write(path, content string) error { return write(path, content, os.Rename) }

// WriteIfAbsent leaves an existing file alone, even one that another process is just putting there.
func WriteIfAbsent(path, content string) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	return write(path, content, func(from, to string) error {
		if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(from, to) // the file system has no hard links
	})
}

// write starts again if another process takes the temporary file, or its empty folder, for a leftover and removes it.
func write(path, content string, place func(from, to string) error) (err error) {
	const attempts = 5
	for range attempts {
		err = writeOnce(path, content, place)
		if !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return err
}

func writeOnce(path, content string, place func(from, to string) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	if _, err := f.WriteString(content); err != nil {
		f.Discard()
		return err
	}
	return f.finish(place)
}
