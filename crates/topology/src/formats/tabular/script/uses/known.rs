//! The functions and methods whose effect on a network is known. Any other may change it.

/// These give the same rows and columns in another container. So do the conversions of `literal`.
pub(super) const COPIES: &str = "astype copy deepcopy tolist to_numpy values loc iloc sorted sortrows \
    array2table table2array cell2mat";

/// These give the same connections in another form.
pub(super) const FORMS: &str = "T transpose toarray todense tocsr abs sign spones triu tril graph digraph \
    Graph DiGraph MultiGraph MultiDiGraph from_numpy_array from_numpy_matrix from_edgelist \
    from_dict_of_lists from_pandas_edgelist from_pandas_adjacency adjacency adjacency_matrix \
    to_numpy_array to_undirected simplify edges Edges adj items enumerate zip iterrows itertuples";

/// These add the branches that they are given to a graph.
pub(super) const BUILDERS: &str = "add_edge addedge add_edges_from add_weighted_edges_from";

/// These give the number of rows. Like those of `DISPLAYS`, they may be given a part of the network.
pub(super) const SIZES: &str = "size length numel len shape height";

pub(super) const DISPLAYS: &str =
    "print pprint disp display fprintf sprintf format num2str mat2str head";

/// These reduce what they are given to numbers, so they too may be given a part.
pub(super) const SUMMARIES: &str = "sum any all nnz count_nonzero mean";

/// These read another file.
pub(super) const LOADERS: &str = "load loadtxt genfromtxt xlsread csvread dlmread importdata readmatrix \
    readtable read_csv read_excel";

/// These methods take entries out of a list.
pub(super) const REMOVERS: &str = "remove pop discard clear";

/// These compute, draw, save or solve. None gives another network, or changes the one that it is given.
pub(super) const READERS: &str = "max min amax amin fill_diagonal diameter combinations find unique nonzero where flatten \
    ravel rank det eig inv diag trace real imag angle isempty isequal issymmetric ismember allclose \
    array_equal dot matmul sub2ind keys get index count nodes neighbors degree has_edge has_node \
    number_of_nodes number_of_edges numnodes numedges is_connected conncomp connected_components \
    shortest_path shortestpath distances dominating_set is_dominating_set min_weighted_dominating_set \
    add_node add_nodes_from plot spy imagesc imshow highlight savetxt savemat to_csv writematrix \
    csvwrite dlmwrite xlswrite write_gml write_graphml write_edgelist intlinprog bintprog linprog milp \
    glpk fmincon ga LinearConstraint";

/// Adding one of these changes only the diagonal.
pub(super) const IDENTITIES: &str = "eye speye identity";

/// These run code that cannot be seen.
pub(super) const EVALUATORS: &str = "eval exec evalin assignin";

/// Whether a function of NetworkX only draws.
pub(super) fn draws(function: &str) -> bool {
    function.starts_with("draw") || function.ends_with("_layout")
}
