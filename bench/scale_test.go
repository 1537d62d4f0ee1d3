package main

import "testing"

func TestOnlyAWholePlantOnItsStrandCounts(t *testing.T) {
	plants := []plantedMatch{{target: 1000, query: 5000, strand: "-"}}
	const region = "q\t9000\t4999\t5601\t-\tt\t9000\t1000\t1600\n"
	for paf, want := range map[string]int{
		region:          1,
		region + region: 1,
		"q\t9000\t4999\t5601\t+\tt\t9000\t1000\t1600\n": 0,
		"q\t9000\t5001\t5601\t-\tt\t9000\t1000\t1600\n": 0,
		"q\t9000\t4999\t5601\t-\tt\t9000\t1000\t1599\n": 0,
	} {
		if got, err := countPlantedMatches(paf, plants); got != want || err != nil {
			t.Errorf("%q: counted %d, %v; want %d", paf, got, err, want)
		}
	}
}

func TestAMissedPairDoesNotCount(t *testing.T) {
	for _, tsv := range []string{
		"a\tb\tdistance\n1\t7\t0\n2\t8\t0\n",
		"a\ta_start\tb\tb_start\tdistance\nx\t1\tx\t7\t0\nx\t2\tx\t8\t0\n",
	} {
		if got := countPlantedPairs(tsv, []plantedPair{{1, 7}, {2, 9}}); got != 1 {
			t.Errorf("%q: counted %d, want 1", tsv, got)
		}
	}
}
