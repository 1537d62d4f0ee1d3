package stream

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// walk lists a folder, following links. Above holds it and the folders around it, to which a link may lead back.
func (l *lister) walk(folder string, above []os.FileInfo) error {
	entries, err := os.ReadDir(filepath.Join(l.input.Name, folder))
	if err != nil {
		return fmt.Errorf("cannot list a folder: %w; make it readable, or move it away", err)
	}
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		onDisk := filepath.Join(l.input.Name, name)
		if onDisk == "-" {
			onDisk = "./-"
		}
		info, errStat := os.Stat(onDisk) // a broken link is explained when it is opened
		switch {
		case strings.HasPrefix(entry.Name(), ".seqjoin-"): // an output in the making, perhaps this join's
		case isHidden(entry.Name()):
			err = l.pass(name)
		case errStat == nil && info.IsDir() &&
			!slices.ContainsFunc(above, func(a os.FileInfo) bool { return os.SameFile(a, info) }):
			err = l.walk(name, append(above, info))
		case isNotData(entry.Name()), errStat == nil && !info.Mode().IsRegular():
			err = l.pass(name)
		default:
			err = l.add(l.diskFile(name, onDisk, errStat == nil), 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isPassedOver applies the rules of folders to a path inside an archive.
func isPassedOver(name string) bool {
	return slices.ContainsFunc(strings.Split(name, "/"), isHidden) || isNotData(path.Base(name))
}

func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "~") ||
		slices.Contains([]string{"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}, name)
}

// isNotData knows documents, pictures and scripts.
// Data in a format that cannot be read is left to fail, so that it is not missed.
func isNotData(name string) bool {
	name = strings.ToLower(name)
	documents := []string{
		"readme", "license", "licence", "copying", "notice", "changelog",
		"authors", "makefile", "md5sum", "md5sums", "sha256sums",
	}
	suffixes := []string{
		".md", ".rst", ".pdf", ".html", ".htm", ".doc", ".docx", ".md5", ".sha256", ".checksum",
		".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".bmp", ".tif", ".tiff", ".py", ".ipynb", ".sh",
	}
	return slices.Contains(documents, strings.TrimSuffix(name, ".txt")) || slices.Contains(suffixes, path.Ext(name))
}

// CommonFolder returns the deepest folder that holds all paths, and the paths in a form that begins with it.
func CommonFolder(paths []string) (folder string, under []string) {
	allLocal := !slices.ContainsFunc(paths, func(path string) bool { return !filepath.IsLocal(path) })
	for i, path := range paths {
		path = filepath.Clean(path)
		if absolute, err := filepath.Abs(path); err == nil && !allLocal {
			path = absolute
		}
		if i == 0 {
			folder = filepath.Dir(path)
		}
		for !holds(folder, path) && folder != filepath.Dir(folder) {
			folder = filepath.Dir(folder)
		}
		under = append(under, path)
	}
	return folder, under
}

func holds(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// addPaths takes each path whatever its name is, since the user has chosen it.
func (l *lister) addPaths() error {
	for _, onDisk := range slices.Compact(slices.Sorted(slices.Values(l.input.Paths))) {
		info, err := os.Stat(onDisk)
		if err != nil || !info.IsDir() && !info.Mode().IsRegular() {
			return fmt.Errorf("%s: there is no such file or folder; several inputs that make one set cannot be pipes", onDisk)
		}
		name, err := filepath.Rel(l.input.Name, onDisk)
		switch {
		case err != nil:
		case info.IsDir():
			err = l.walk(filepath.ToSlash(name), []os.FileInfo{info})
		default:
			err = l.add(l.diskFile(filepath.ToSlash(name), onDisk, true), 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
