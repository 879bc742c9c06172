% The binary program in the MATLAB language, as an external solver of pmuplace.
% It calls intlinprog where that exists, and otherwise Octave's glpk.
%
%   pmuplace solve ieee118 --external 'octave=octave-cli -q adapters/milp.m' --solver octave
%   pmuplace solve ieee118 --external "matlab=matlab -batch \"run('adapters/milp.m')\"" --solver matlab

is_octave = exist('OCTAVE_VERSION', 'builtin') > 0;
if ~is_octave
    % Under -batch, MATLAB's input() does not read standard input.
    reader = java.io.BufferedReader(java.io.InputStreamReader(java.lang.System.in));
end

while true
    if is_octave
        % fgetl would wait for the first character of the next line.
        try
            line = input('', 's');
        catch
            break
        end
    else
        line = char(reader.readLine());
    end
    if isempty(line)
        break
    end

    cover = jsondecode(line);
    rows = cover.rows;
    if ~iscell(rows)
        % Rows of equal length are decoded as one matrix.
        rows = num2cell(rows, 2);
    end
    n = numel(cover.costs);
    m = numel(rows);
    members = cellfun(@(row) row(:)', rows(:)', 'UniformOutput', false);
    A = sparse(repelem(1:m, cellfun(@numel, members)), [members{:}], 1, m, n);

    reply = struct('done', true, 'bound', 0);
    if exist('intlinprog', 'file')
        options = optimoptions('intlinprog', 'Display', 'off', 'MaxTime', cover.time_limit, ...
            'RelativeGapTolerance', 0);
        [x, cost, flag] = intlinprog(cover.costs, 1:n, -A, -cover.demands, [], [], ...
            zeros(n, 1), ones(n, 1), [], options);
        is_proved = flag == 1;
        reply.version = ['intlinprog in ' version];
    else
        options = struct('msglev', 0, 'tmlim', ceil(1000 * cover.time_limit));
        [x, cost, ~, extra] = glpk(cover.costs, A, cover.demands, zeros(n, 1), ones(n, 1), ...
            repmat('L', 1, m), repmat('I', 1, n), 1, options);
        is_proved = extra.status == 5;
        reply.version = ['glpk in Octave ' version];
    end
    if ~isempty(x) && all(A * (x > 0.5) >= cover.demands)
        reply.columns = find(x > 0.5);
    end
    if is_proved
        reply.bound = cost;
    end

    fprintf('%s\n', jsonencode(reply));
    if is_octave
        fflush(stdout);
    end
end
