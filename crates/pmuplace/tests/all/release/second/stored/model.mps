* PMU placement for summer.csv. Every valid placement meets these rows.
* The optimum is the cost that pmuplace proved. Another optimum of the rows need not be valid.
NAME pmuplace
ROWS
 N  cost
 E  settled
 G  row1
 G  row2
 G  row3
 G  row4
COLUMNS
    first 'MARKER' 'INTORG'
    fixed cost 0
    fixed settled 1
    pmu_1 cost 1
    pmu_1 row1 1
    pmu_1 row2 1
    pmu_1 row4 1
    pmu_2 cost 1
    pmu_2 row1 1
    pmu_2 row2 1
    pmu_2 row3 1
    pmu_3 cost 1
    pmu_3 row2 1
    pmu_3 row3 1
    pmu_3 row4 1
    pmu_4 cost 1
    pmu_4 row1 1
    pmu_4 row3 1
    pmu_4 row4 1
    last 'MARKER' 'INTEND'
RHS
    demand settled 1
    demand row1 1
    demand row2 1
    demand row3 1
    demand row4 1
BOUNDS
 UP bound fixed 1
 UP bound pmu_1 1
 UP bound pmu_2 1
 UP bound pmu_3 1
 UP bound pmu_4 1
ENDATA
