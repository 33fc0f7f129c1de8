-- LÖVE's side of sprites-frame and sprites-cpu: flat arrays, and one streamed SpriteBatch.
local COUNT, WIDTH, HEIGHT, DELTA = 100000, 1280, 720, 1 / 60
local cpuOnly = os.getenv("BENCH_CASE") == "sprites-cpu"
local x, y, speedX, speedY = {}, {}, {}, {}
local batch

local function moveAndFill()
  local add = batch.add
  batch:clear()
  for i = 1, COUNT do
    local nextX, nextY = x[i] + speedX[i] * DELTA, y[i] + speedY[i] * DELTA
    x[i], y[i] = nextX, nextY
    if nextX < 0 or nextX > WIDTH then speedX[i] = -speedX[i] end
    if nextY < 0 or nextY > HEIGHT then speedY[i] = -speedY[i] end
    add(batch, nextX - 4, nextY - 4)
  end
end

-- Returns the seconds that moving and filling took.
local function frame()
  love.event.pump()
  local start = love.timer.getTime()
  moveAndFill()
  local filling = love.timer.getTime() - start
  love.graphics.clear(0, 0, 0, 1)
  love.graphics.draw(batch)
  love.graphics.present()
  return filling
end

function love.run()
  local pixels = love.image.newImageData(8, 8)
  pixels:mapPixel(function() return 1, 160 / 255, 60 / 255, 128 / 255 end)
  batch = love.graphics.newSpriteBatch(love.graphics.newImage(pixels), COUNT, "stream")
  for i = 1, COUNT do
    x[i], y[i] = math.random() * WIDTH, math.random() * HEIGHT
    speedX[i], speedY[i] = math.random() * 120 - 60, math.random() * 120 - 60
  end
  for _ = 1, cpuOnly and 60 or 10 do frame() end

  return function()
    local start, fillings = love.timer.getTime(), {}
    for i = 1, cpuOnly and 5 or 3 do fillings[i] = frame() end
    table.sort(fillings)
    io.write(string.format('{"ms": %f}\n', cpuOnly and fillings[3] * 1000 or (love.timer.getTime() - start) * 1000 / 3))
    io.flush()
    if not io.read() then return 0 end
  end
end
