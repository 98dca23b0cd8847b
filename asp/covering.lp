% Solves one covering program, and reports as it goes. It reads lines of numbers from standard input:
%
%   COST...             one for each column; the columns count from 0
%   DEMAND COLUMN...    a row: at least DEMAND of these columns are chosen
%                       an empty line ends the program
%
% It prints "chosen COLUMN..." for a solution, "exhausted" when none costs less, and "assigned COUNT" as a measure of
% its work that does not depend on timing. After each count it reads "more" or "stop".

#script (lua)
local clingo = require("clingo")
local SAMPLED_EVERY, LONGEST_SILENCE = 32, 20000

-- A message that ends exactly at the end of a buffer is followed by one empty read.
local function read_line()
  local line
  repeat line = io.read("l") until line
  return line
end

local function numbers(text)
  local list = {}
  for word in text:gmatch("%S+") do list[#list + 1] = math.tointeger(tonumber(word)) end
  return list
end

-- Of a row that needs all its columns but one, the cost is known up to that one. So a single atom, "all of them", can
-- carry the least of their costs. This hands clingo the cores that it might otherwise miss.
local function charge_together(backend, row, costs)
  local least, body = math.maxinteger, {}
  for at, column in ipairs(row) do
    body[at], least = costs[column + 1][1], math.min(least, costs[column + 1][2])
  end
  if least == 0 then return end
  for _, column in ipairs(row) do costs[column + 1][2] = costs[column + 1][2] - least end
  local all, always = backend:add_atom(), backend:add_atom()
  backend:add_rule({head = {all}, body = body})
  backend:add_rule({head = {always}, body = {}})
  costs[#costs + 1] = {all, least}
  for _ = 2, #row do costs[#costs + 1] = {always, least} end
end

local function read_program(control)
  local backend = control:backend()
  local atoms, costs = {}, {}
  for column, cost in ipairs(numbers(read_line())) do
    atoms[column] = backend:add_atom()
    costs[column] = {atoms[column], cost}
  end
  backend:add_rule({head = atoms, body = {}, choice = true})
  for line in read_line do
    if line == "" then break end
    local row, left_out = numbers(line), {}
    local demand = table.remove(row, 1)
    for at, column in ipairs(row) do left_out[at] = {-atoms[column + 1], 1} end
    backend:add_weight_rule({{}, #row - demand + 1, left_out})
    if demand == #row - 1 then charge_together(backend, row, costs) end
  end
  backend:add_minimize({0, costs})
  backend:close()
  return atoms
end

-- A propagator that infers nothing. Calls into Lua are slow, so it watches only a sample of the atoms.
local function meter(control, atoms)
  local stride, assigned = math.min(SAMPLED_EVERY, #atoms // 16 + 1), 0
  local report_after = math.min(LONGEST_SILENCE, 10 * #atoms)
  return {
    init = function(_, init)
      for column = 1, #atoms, stride do
        local literal = init:solver_literal(atoms[column])
        init:add_watch(literal)
        init:add_watch(-literal)
      end
    end,
    propagate = function(_, _, changes)
      assigned = assigned + stride * #changes
      if assigned < report_after then return end
      print(string.format("assigned %d", assigned))
      assigned = 0
      if read_line() ~= "more" then control:interrupt() end
    end,
  }
end

function main(control)
  local atoms = read_program(control)
  control:register_propagator(meter(control, atoms))
  local result = control:solve({
    on_model = function(model)
      local chosen = {"chosen"}
      for column, atom in ipairs(atoms) do
        if model:is_true(atom) then chosen[#chosen + 1] = column - 1 end
      end
      print(table.concat(chosen, " "))
    end,
  })
  if result.exhausted and not result.interrupted then print("exhausted") end
  print("closed")
end
#end.
