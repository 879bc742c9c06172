\ PMU placement for summer.csv. Every valid placement meets these rows.
\ The optimum is the cost that pmuplace proved. Another optimum of the rows need not be valid.
Minimize
 cost: +0 fixed +1 pmu_1 +1 pmu_2 +1 pmu_3 +1 pmu_4
Subject To
 settled: fixed = 1
 row1: +1 pmu_1 +1 pmu_2 +1 pmu_4 >= 1
 row2: +1 pmu_1 +1 pmu_2 +1 pmu_3 >= 1
 row3: +1 pmu_2 +1 pmu_3 +1 pmu_4 >= 1
 row4: +1 pmu_1 +1 pmu_3 +1 pmu_4 >= 1
Binary
 fixed pmu_1 pmu_2 pmu_3 pmu_4
End
