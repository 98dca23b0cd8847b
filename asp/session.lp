% Keeps one ground program alive for many questions. It reads commands from standard input, one a line:
%
%   ground BYTES        adds and grounds the program text that follows
%   atoms NAME ARITY    prints the literal and the text of each such atom
%   watch L...          chooses the literals that are reported of each model
%   guard               prints a fresh literal, which switches clauses on while it is assumed
%   clause L...         requires one of the literals to hold
%   atleast B L W...    prints a fresh literal that holds if the weights W of the true literals L add up to B or more
%   penalise G L W...   while G holds, adds the weights of the true literals as a cost below the program's own
%   solve MODE B L...   solves under the assumptions L, at a cost of at most B (-1 for any cost)
%   close
%
% MODE is one of: any, best, all, all-best, brave, cautious. A model is printed as the positions of the watched
% literals that hold in it, after its cost in the mode best.
% A list has one model for each set of the #project atoms. It pauses after each batch,
% until it reads "more" or "stop".

#script (lua)
local clingo = require("clingo")
local BATCH = 50
local watched, parts = {}, 0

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

local function describe(model, start)
  local holding = {start or "model"}
  for position, literal in ipairs(watched) do
    if model:is_true(literal) then holding[#holding + 1] = position - 1 end
  end
  return table.concat(holding, " ")
end

local commands = {}

function commands.ground(control, size)
  parts = parts + 1
  control:add("part" .. parts, {}, io.read(tonumber(size)))
  control:ground({{"part" .. parts, {}}})
end

function commands.atoms(control, signature)
  local name, arity = signature:match("(%S+) (%d+)")
  for atom in control.symbolic_atoms:by_signature(name, tonumber(arity)) do
    print(string.format("%d %s", atom.literal, tostring(atom.symbol)))
  end
end

function commands.watch(_, literals) watched = numbers(literals) end

function commands.guard(control)
  local backend = control:backend()
  local atom = backend:add_atom()
  backend:add_external(atom, clingo.ExternalType.Free)
  backend:close()
  print(string.format("%d", atom))
end

function commands.clause(control, literals)
  local body = numbers(literals)
  for position, literal in ipairs(body) do body[position] = -literal end
  local backend = control:backend()
  backend:add_rule({head = {}, body = body})
  backend:close()
end

-- The first number, and the rest in pairs.
local function weighted(text)
  local list, terms = numbers(text), {}
  for at = 2, #list, 2 do terms[#terms + 1] = {list[at], list[at + 1]} end
  return list[1], terms
end

function commands.atleast(control, request)
  local bound, terms = weighted(request)
  local backend = control:backend()
  local atom = backend:add_atom()
  backend:add_weight_rule({head = {atom}, lower = bound, body = terms})
  backend:close()
  print(string.format("%d", atom))
end

function commands.penalise(control, request)
  local guard, terms = weighted(request)
  local backend = control:backend()
  for _, term in ipairs(terms) do
    local atom = backend:add_atom()
    -- A free choice is equivalent to no other atom, so clingo does not add up costs until they overflow.
    backend:add_rule({head = {atom}, body = {guard}, choice = true})
    backend:add_rule({head = {}, body = {term[1], guard, -atom}})
    term[1] = atom
  end
  backend:add_minimize({priority = -1, body = terms})
  backend:close()
end

function commands.solve(control, request)
  local mode, bound, literals = request:match("(%S+) (%S+)(.*)")
  local consequences = mode == "brave" or mode == "cautious"
  local optimisation = ({any = "ignore", all = "ignore", best = "opt"})[mode] or "optN"
  local settings = control.configuration.solve
  settings.opt_mode = optimisation .. (bound == "-1" and "" or "," .. bound)
  settings.enum_mode = consequences and mode or "auto"
  settings.project = (mode == "all" or mode == "all-best") and "project" or "no"
  settings.models = mode == "any" and 1 or 0

  local handle = control:solve({assumptions = numbers(literals), yield = true})
  local last, listed = nil, 0
  for model in handle:iter() do
    if consequences then
      last = model:symbols({shown = true})
    elseif mode == "any" or mode == "best" then
      last = describe(model, mode == "best" and string.format("model %d", model.cost[1] or 0))
      if #model.cost == 0 then break end
    elseif mode == "all" or model.optimality_proven or #model.cost == 0 then
      print(describe(model))
      listed = listed + 1
      if listed % BATCH == 0 then
        print("paused")
        if read_line() ~= "more" then break end
      end
    end
  end
  if consequences and last then
    for _, symbol in ipairs(last) do print(tostring(symbol)) end
  elseif last then
    print(last)
  elseif mode == "any" then
    print("core " .. table.concat(handle:core() or {}, " "))
  end
  handle:close()
end

function main(control)
  while true do
    local name, rest = read_line():match("(%S+) ?(.*)")
    if name == "close" then return print("closed") end
    commands[name](control, rest)
  end
end
#end.
