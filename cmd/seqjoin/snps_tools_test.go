package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestToolsReadTheFilesOfManyGenomes(t *testing.T) {
	dir, call := withTools(t)
	strains := filepath.Join(dir, "strains")
	if err := os.CopyFS(strains, os.DirFS("../../testdata/aureus")); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(filepath.Join(strains, "rf122.fa"), filepath.Join(strains, "cow's milk (ET3:1).fa")); err != nil {
		t.Fatal(err)
	}
	// bcftools would take the slice's own name for a region.
	reference := ">col\n" + lettersOf(string(readFile(t, filepath.Join(strains, "col.fa")))) + "\n"
	if err := os.WriteFile(filepath.Join(strains, "col.fa"), []byte(reference), 0o600); err != nil {
		t.Fatal(err)
	}
	call("seqjoin snps -q strains/col.fa strains --vcf all.vcf --core core.fa --full full.fa " +
		"--matrix snps.phy --tree snps.nwk 2>")
	call("seqjoin compare -q strains --matrix compare.phy --tree compare.nwk 2>")

	if got := call("bcftools query -l all.vcf"); got != "col\ncow's_milk_(ET3:1)\njkd6008\nn315\nusa300\n" {
		t.Errorf("bcftools lists the samples\n%s", got)
	}
	call("bcftools norm --check-ref e -f strains/col.fa -o /dev/null all.vcf 2>")
	call("bcftools view -Oz -o all.vcf.gz all.vcf")
	call("bcftools index all.vcf.gz")
	applied, _, _ := strings.Cut(lettersOf(call("bcftools consensus -s n315 -f strains/col.fa all.vcf.gz 2>")), "Applied")
	if applied != lettersOf(string(readFile(t, filepath.Join(strains, "n315.fa")))) {
		t.Error("the variants of n315 do not spell it")
	}
	for _, line := range []string{
		"fasttree -quiet -nopr -nt core.fa 2>", "fasttree -quiet -nopr -nt full.fa 2>",
		"quicktree -in m snps.phy", "quicktree -in m compare.phy",
		"dendropy-format --from newick --to newick snps.nwk", "dendropy-format --from newick --to newick compare.nwk",
	} {
		tree := call(line)
		for _, name := range []string{"col", "milk", "jkd6008", "n315", "usa300"} {
			if !strings.Contains(tree, name) {
				t.Errorf("%s has no %s in %s", line, name, tree)
			}
		}
	}
}
