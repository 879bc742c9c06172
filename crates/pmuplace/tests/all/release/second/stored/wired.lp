\ PMU placement for summer.csv. Every valid placement meets these rows.
\ The optimum is the cost that pmuplace proved. Another optimum of the rows need not be valid.
Minimize
 cost: +0 fixed +1 pmu_1_to_2 +2 site_1 +1 pmu_1_to_4 +1 pmu_2_to_1 +2 site_2 +1 pmu_2_to_3 +1 pmu_3_to_2 +2 site_3 +1 pmu_3_to_4 +1 pmu_4_to_1 +2 site_4 +1 pmu_4_to_3
Subject To
 settled: fixed = 1
 row1: +1 site_1 -1 pmu_1_to_2 >= 0
 row2: +1 site_1 -1 pmu_1_to_4 >= 0
 row3: +1 site_2 -1 pmu_2_to_1 >= 0
 row4: +1 site_2 -1 pmu_2_to_3 >= 0
 row5: +1 site_3 -1 pmu_3_to_2 >= 0
 row6: +1 site_3 -1 pmu_3_to_4 >= 0
 row7: +1 site_4 -1 pmu_4_to_1 >= 0
 row8: +1 site_4 -1 pmu_4_to_3 >= 0
 row9: +1 pmu_1_to_2 +1 pmu_1_to_4 +1 pmu_2_to_1 +1 pmu_4_to_1 >= 1
 row10: +1 pmu_1_to_2 +1 pmu_2_to_1 +1 pmu_2_to_3 +1 pmu_3_to_2 >= 1
 row11: +1 pmu_2_to_3 +1 pmu_3_to_2 +1 pmu_3_to_4 +1 pmu_4_to_3 >= 1
 row12: +1 pmu_1_to_4 +1 pmu_3_to_4 +1 pmu_4_to_1 +1 pmu_4_to_3 >= 1
Binary
 fixed pmu_1_to_2 site_1 pmu_1_to_4 pmu_2_to_1 site_2 pmu_2_to_3 pmu_3_to_2 site_3 pmu_3_to_4 pmu_4_to_1 site_4 pmu_4_to_3
End
