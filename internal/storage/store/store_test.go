package store

import (
	"bytes"
	"cmp"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/fault"
	"github.com/seqjoin/seqjoin/internal/base/fault/faulttest"
)

// newLimitedDir returns a Dir that gives so many files a descriptor of their own.
func newLimitedDir(t *testing.T, descriptors int) *Dir {
	d := NewDir(t.TempDir())
	d.maxCreated, d.maxOpened = descriptors, descriptors
	t.Cleanup(d.Close)
	return d
}

func create(t *testing.T, d *Dir, data []byte) *File {
	t.Helper()
	f, err := d.Copy(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func randomBytes(seed, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)}).Read(data) // cannot fail
	return data
}

func requireHolds(t *testing.T, f *File, want []byte) {
	t.Helper()
	if got, err := io.ReadAll(f.Reader()); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%d bytes differ from the %d written: %v", len(got), len(want), err)
	}
}

func TestChunksFollowEachOther(t *testing.T) {
	for number := range 3 * doublings {
		start, size := chunkStart(number), chunkBytes(number)
		if chunkAt(start) != number || chunkAt(start+size-1) != number || size < minChunkBytes || size > maxChunkBytes {
			t.Errorf("chunk %d has %d bytes from %d", number, size, start)
		}
	}
}

func TestConcurrentAppendsAreReadBack(t *testing.T) {
	d := newLimitedDir(t, 1)
	defer d.Fuse()()
	files := []*File{create(t, d, nil), create(t, d, nil), create(t, d.Sibling(), nil)}
	defer files[2].dir.Close()
	for _, budget := range []int64{0, 1, 100_001, 1 << 40} {
		files = append(files, d.CreateInMemory(budget))
	}
	var group sync.WaitGroup
	for seed := range 3 * len(files) {
		group.Go(func() {
			f, random := files[seed/3], rand.New(rand.NewPCG(uint64(seed), 0))
			all := randomBytes(seed, maxChunkBytes)
			written := map[Extent][]byte{}
			for len(all) > 0 {
				n := min(random.IntN(1<<random.IntN(18)), len(all))
				extent, err := Put(f, all[:n])
				if err != nil {
					t.Error(err)
				}
				written[extent], all = all[:n], all[n:]
			}
			for extent, want := range written {
				slice := f.Slice(extent.Offset, int64(len(want)))
				if got, err := Get[byte](slice, Extent{0, len(want)}, nil); err != nil || !bytes.Equal(got, want) {
					t.Errorf("file %d: %v is wrong: %v", seed/3, extent, err)
				}
			}
		})
	}
	group.Wait()
}

func TestOnlyBytesBeyondTheBudgetReachTheDisk(t *testing.T) {
	const budget = 10_000
	d, data := newLimitedDir(t, 1), randomBytes(1, budget+7)
	f := d.CreateInMemory(budget)
	for _, step := range []struct{ size, files, traffic int64 }{{budget, 0, 0}, {budget + 7, 1, 7}} {
		if _, err := f.Append(data[f.Size():step.size]); err != nil {
			t.Fatal(err)
		}
		requireHolds(t, f, data[:step.size])
		if read, written := d.Traffic(); d.descriptors.Load() != step.files || read != step.traffic || written != step.traffic {
			t.Errorf("at %d bytes: %d files, %d read, %d written", step.size, d.descriptors.Load(), read, written)
		}
	}
}

func TestCopyInMemoryOutlivesItsFile(t *testing.T) {
	data := randomBytes(1, maxChunkBytes+5)
	f := create(t, newLimitedDir(t, 1), data)
	copied, err := f.InMemory()
	if err := cmp.Or(err, f.Close()); err != nil {
		t.Fatal(err)
	}
	requireHolds(t, copied.Slice(3, maxChunkBytes), data[3:][:maxChunkBytes])
}

func TestClosedFilesRefuse(t *testing.T) {
	d := newLimitedDir(t, 1)
	for i, f := range []*File{create(t, d, nil), create(t, d, nil), d.CreateInMemory(100), d.CreateInMemory(0)} {
		_, err := f.Append([]byte("some"))
		if err := cmp.Or(err, f.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := f.Append([]byte("more")); err == nil || f.Fill(make([]byte, 1), 0) == nil {
			t.Errorf("file %d still works", i)
		}
	}
	if d.descriptors.Load() != 0 || d.shared.users != 0 {
		t.Errorf("%d files and %d users of the shared one are left", d.descriptors.Load(), d.shared.users)
	}
}

func TestManyFilesTakeFewDescriptors(t *testing.T) {
	d, path := newLimitedDir(t, 4), filepath.Join(t.TempDir(), "stored")
	sibling, stored := d.Sibling(), randomBytes(0, 9000)
	defer sibling.Close()
	if err := os.WriteFile(path, stored, 0o600); err != nil {
		t.Fatal(err)
	}
	before, _ := os.ReadDir("/proc/self/fd") // where the system lists them
	want := map[*File][]byte{}
	for i := range 100 {
		opened, err := sibling.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		data := randomBytes(i, 100*i)
		want[opened], want[create(t, d, data)] = stored, data
	}
	if after, _ := os.ReadDir("/proc/self/fd"); len(after) > len(before)+4+1 {
		t.Errorf("%d more files are open", len(after)-len(before))
	}
	for f, data := range want {
		requireHolds(t, f, data)
	}
	if read, written := d.Traffic(); read != 100*4950 || written != read {
		t.Errorf("%d bytes read and %d written", read, written)
	}
}

func TestSharedChunksAreReused(t *testing.T) {
	d := newLimitedDir(t, 0)
	kept := create(t, d, []byte("kept"))
	for i := range 5 {
		data := randomBytes(i, 2*maxChunkBytes)
		f := create(t, d, data)
		requireHolds(t, f, data)
		_ = f.Close()
	}
	requireHolds(t, kept, []byte("kept"))
	if d.shared.end > 2*maxChunkBytes+minChunkBytes {
		t.Errorf("the shared file has grown to %d bytes", d.shared.end)
	}
}

func TestFaultsAreReported(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stored")
	if err := os.WriteFile(path, randomBytes(0, 9000), 0o600); err != nil {
		t.Fatal(err)
	}
	for descriptors := range 3 {
		counts := faulttest.Sweep(t, func() (string, error) {
			d := newLimitedDir(t, descriptors)
			defer d.Close()
			opened, err := d.Open(path)
			if err != nil {
				return "", err
			}
			f := d.CreateInMemory(100)
			if _, err := io.Copy(f, opened.Reader()); err != nil {
				return "", err
			}
			data, err := Get[byte](f, Extent{0, 9000}, nil)
			return string(data), err
		})
		for _, op := range []fault.Op{fault.CreateTemporary, fault.WriteTemporary, fault.ReadTemporary, fault.ReadStored} {
			if counts[op] == 0 {
				t.Errorf("%d descriptors: no %s", descriptors, op)
			}
		}
	}
}
