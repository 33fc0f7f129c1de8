// The C side of `record`, `frame` and `passes`: baseline CASE SPIRV_FOLDER. It keeps the same ring of two frames, calls
// the driver's own function pointers, and prepares beforehand all that it can.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <vulkan/vulkan.h>

enum { OVERLAP = 2, SIDE = 64, DRAWS = 10000, PASSES = 50, MAX_TURN = 64 };
static const VkFormat FORMAT = VK_FORMAT_R8G8B8A8_UNORM;
static const VkImageSubresourceRange WHOLE = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

#define CHECK(call) if ((call) != VK_SUCCESS) fprintf(stderr, "%s failed\n", #call), exit(1)
#define PER_FRAME(X) X(WaitForFences) X(ResetFences) X(ResetCommandPool) X(BeginCommandBuffer) X(EndCommandBuffer) \
  X(QueueSubmit2) X(CmdPipelineBarrier2) X(CmdBeginRendering) X(CmdEndRendering) X(CmdBindPipeline) X(CmdDraw) \
  X(CmdPushConstants) X(CmdBindDescriptorSets) X(CmdSetViewport) X(CmdSetScissor)
#define DECLARE(name) static PFN_vk##name name;
#define LOAD(name) name = (PFN_vk##name)vkGetDeviceProcAddr(device, "vk" #name);
PER_FRAME(DECLARE)

typedef struct { VkImage image; VkImageView view; VkDescriptorSet set; } Image;
typedef struct { VkCommandPool pool; VkCommandBuffer cmd; VkFence fence; Image target; } Slot;
typedef struct { VkPipelineStageFlags2 stages; VkAccessFlags2 access; VkImageLayout layout; } Use;

static const Use DRAWN = {VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
static const Use SAMPLED = {VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, VK_ACCESS_2_SHADER_SAMPLED_READ_BIT, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
static const Use DISCARDED = {VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT | VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, 0, VK_IMAGE_LAYOUT_UNDEFINED};
static const Use FINISHED = {VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, 0, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL};

static VkDevice device;
static VkQueue queue;
static VkDescriptorSetLayout setLayout;
static VkDescriptorPool descriptorPool;
static VkSampler sampler;
static VkPipelineLayout layout;
static VkPipeline pipeline;
static Image pingPong[2];

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

// The GPU that Framewheel would choose: discrete, then integrated, then any.
static VkPhysicalDevice chooseGpu(VkInstance instance) {
  VkPhysicalDevice gpus[16], best = VK_NULL_HANDLE;
  uint32_t count = 16;
  CHECK(vkEnumeratePhysicalDevices(instance, &count, gpus));
  for (int i = 0, bestRank = -1; i < (int)count; i++) {
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(gpus[i], &properties);
    int rank = properties.deviceType <= VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU ? (int)properties.deviceType : 0;
    if (rank > bestRank) best = gpus[i], bestRank = rank;
  }
  return best;
}

static void openDevice(void) {
  VkInstance instance;
  VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
  CHECK(vkCreateInstance(&(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application}, NULL, &instance));
  VkPhysicalDeviceVulkan13Features features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, .synchronization2 = 1, .dynamicRendering = 1};
  VkDeviceQueueCreateInfo queues = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
  VkDeviceCreateInfo info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &features, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queues};
  CHECK(vkCreateDevice(chooseGpu(instance), &info, NULL, &device));
  vkGetDeviceQueue(device, 0, 0, &queue);
  PER_FRAME(LOAD)

  VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_FRAGMENT_BIT};
  VkDescriptorPoolSize size = {binding.descriptorType, 8};
  VkPushConstantRange push = {VK_SHADER_STAGE_VERTEX_BIT, 0, 16};
  CHECK(vkCreateDescriptorSetLayout(device, &(VkDescriptorSetLayoutCreateInfo){VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = 1, .pBindings = &binding}, NULL, &setLayout));
  CHECK(vkCreateDescriptorPool(device, &(VkDescriptorPoolCreateInfo){VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 8, .poolSizeCount = 1, .pPoolSizes = &size}, NULL, &descriptorPool));
  CHECK(vkCreatePipelineLayout(device, &(VkPipelineLayoutCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, NULL, 0, 1, &setLayout, 1, &push}, NULL, &layout));
  CHECK(vkCreateSampler(device, &(VkSamplerCreateInfo){VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO}, NULL, &sampler));
}

static Image makeImage(void) {
  Image made;
  VkImageUsageFlags usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  CHECK(vkCreateImage(device, &(VkImageCreateInfo){VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, NULL, 0, VK_IMAGE_TYPE_2D, FORMAT, {SIDE, SIDE, 1}, 1, 1, 1, .usage = usage}, NULL, &made.image));
  VkMemoryRequirements needs;
  VkDeviceMemory memory;
  vkGetImageMemoryRequirements(device, made.image, &needs);
  CHECK(vkAllocateMemory(device, &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, __builtin_ctz(needs.memoryTypeBits)}, NULL, &memory));
  CHECK(vkBindImageMemory(device, made.image, memory, 0));
  CHECK(vkCreateImageView(device, &(VkImageViewCreateInfo){VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, NULL, 0, made.image, VK_IMAGE_VIEW_TYPE_2D, FORMAT, .subresourceRange = WHOLE}, NULL, &made.view));
  CHECK(vkAllocateDescriptorSets(device, &(VkDescriptorSetAllocateInfo){VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, descriptorPool, 1, &setLayout}, &made.set));
  VkDescriptorImageInfo info = {sampler, made.view, SAMPLED.layout};
  vkUpdateDescriptorSets(device, 1, &(VkWriteDescriptorSet){VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, made.set, 0, 0, 1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, &info}, 0, NULL);
  return made;
}

static Slot makeSlot(void) {
  Slot slot = {.target = makeImage()};
  CHECK(vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &slot.pool));
  CHECK(vkAllocateCommandBuffers(device, &(VkCommandBufferAllocateInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, slot.pool, 0, 1}, &slot.cmd));
  CHECK(vkCreateFence(device, &(VkFenceCreateInfo){VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, NULL, VK_FENCE_CREATE_SIGNALED_BIT}, NULL, &slot.fence));
  return slot;
}

static VkPipelineShaderStageCreateInfo loadStage(const char *folder, const char *name, VkShaderStageFlagBits stage) {
  static uint32_t code[16384];
  char path[4096];
  snprintf(path, sizeof path, "%s/%s.spv", folder, name);
  FILE *file = fopen(path, "rb");
  if (!file) perror(path), exit(1);
  VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0, fread(code, 1, sizeof code, file), code};
  fclose(file);
  VkShaderModule module;
  CHECK(vkCreateShaderModule(device, &info, NULL, &module));
  return (VkPipelineShaderStageCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, NULL, 0, stage, module, "main"};
}

static void makePipeline(const char *folder, const char *fragment) {
  VkPipelineShaderStageCreateInfo stages[] = {loadStage(folder, "point.vert", VK_SHADER_STAGE_VERTEX_BIT), loadStage(folder, fragment, VK_SHADER_STAGE_FRAGMENT_BIT)};
  VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  VkGraphicsPipelineCreateInfo info = {
      VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
      &(VkPipelineRenderingCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, .colorAttachmentCount = 1, .pColorAttachmentFormats = &FORMAT},
      .stageCount = 2,
      .pStages = stages,
      .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
      .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
      .pViewportState = &(VkPipelineViewportStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1},
      .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1},
      .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, .rasterizationSamples = 1},
      .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, .attachmentCount = 1, .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}},
      .pDynamicState = &(VkPipelineDynamicStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, NULL, 0, 2, dynamic},
      .layout = layout,
  };
  CHECK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
}

static VkImageMemoryBarrier2 change(Image image, Use from, Use to) {
  return (VkImageMemoryBarrier2){VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2, NULL, from.stages, from.access, to.stages, to.access, from.layout, to.layout, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED, image.image, WHOLE};
}

static void barrier(VkCommandBuffer cmd, uint32_t count, const VkImageMemoryBarrier2 *changes) {
  CmdPipelineBarrier2(cmd, &(VkDependencyInfo){VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .imageMemoryBarrierCount = count, .pImageMemoryBarriers = changes});
}

static void beginRendering(VkCommandBuffer cmd, Image target, VkAttachmentLoadOp load) {
  VkRenderingAttachmentInfo color = {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, NULL, target.view, DRAWN.layout, .loadOp = load, .clearValue = {{{0, 0, 0, 1}}}};
  CmdBeginRendering(cmd, &(VkRenderingInfo){VK_STRUCTURE_TYPE_RENDERING_INFO, NULL, 0, {{0, 0}, {SIDE, SIDE}}, 1, 0, 1, &color});
}

static void beginClearing(VkCommandBuffer cmd, Image target) {
  barrier(cmd, 1, (VkImageMemoryBarrier2[]){change(target, DISCARDED, DRAWN)});
  beginRendering(cmd, target, VK_ATTACHMENT_LOAD_OP_CLEAR);
}

static void bindPipeline(VkCommandBuffer cmd) {
  CmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
  CmdSetViewport(cmd, 0, 1, &(VkViewport){0, 0, SIDE, SIDE, 0, 1});
  CmdSetScissor(cmd, 0, 1, &(VkRect2D){{0, 0}, {SIDE, SIDE}});
}

static double recordDraws(VkCommandBuffer cmd) {
  float place[4] = {0, 0, 0.01f, 0.01f};
  double start = now();
  bindPipeline(cmd);
  for (int i = 0; i < DRAWS; i++) {
    place[0] = (float)i / DRAWS;
    CmdPushConstants(cmd, layout, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof place, place);
    CmdDraw(cmd, 3, 1, 0, 0);
  }
  return now() - start;
}

// Each pass sets its own state, as passes that are written apart from each other do.
static double recordPasses(VkCommandBuffer cmd) {
  const float cover[4] = {-1, -1, 4, 4};
  beginClearing(cmd, pingPong[0]);
  CmdEndRendering(cmd);
  double start = now();
  for (int i = 0; i < PASSES; i++) {
    Image source = pingPong[i % 2], target = pingPong[(i + 1) % 2];
    barrier(cmd, 2, (VkImageMemoryBarrier2[]){change(source, DRAWN, SAMPLED), change(target, DISCARDED, DRAWN)});
    beginRendering(cmd, target, VK_ATTACHMENT_LOAD_OP_DONT_CARE);
    bindPipeline(cmd);
    CmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &source.set, 0, NULL);
    CmdPushConstants(cmd, layout, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof cover, cover);
    CmdDraw(cmd, 3, 1, 0, 0);
    CmdEndRendering(cmd);
  }
  return now() - start;
}

// One turn of the ring. Returns the time of the part that the case measures.
static double frame(Slot *slot, int draws, int passes) {
  double measured = 0;
  CHECK(WaitForFences(device, 1, &slot->fence, 1, UINT64_MAX));
  CHECK(ResetCommandPool(device, slot->pool, 0));
  CHECK(BeginCommandBuffer(slot->cmd, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT}));
  if (passes) measured = recordPasses(slot->cmd);
  beginClearing(slot->cmd, slot->target);
  if (draws) measured = recordDraws(slot->cmd);
  CmdEndRendering(slot->cmd);
  barrier(slot->cmd, 1, (VkImageMemoryBarrier2[]){change(slot->target, DRAWN, FINISHED)});
  CHECK(EndCommandBuffer(slot->cmd));
  CHECK(ResetFences(device, 1, &slot->fence));
  VkCommandBufferSubmitInfo commands = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL, slot->cmd};
  CHECK(QueueSubmit2(queue, 1, &(VkSubmitInfo2){VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .commandBufferInfoCount = 1, .pCommandBufferInfos = &commands}, slot->fence));
  return measured;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int count, char **words) {
  if (count != 3) return fputs("Usage: baseline record|frame|passes SPIRV_FOLDER\n", stderr), 2;
  int draws = !strcmp(words[1], "record"), passes = !strcmp(words[1], "passes");
  openDevice();
  makePipeline(words[2], passes ? "brighten.frag" : "white.frag");
  Slot ring[OVERLAP] = {makeSlot(), makeSlot()};
  pingPong[0] = makeImage();
  pingPong[1] = makeImage();

  long number = 0;
  int perTurn = draws ? 11 : passes ? 60 : 500;
  char request[64];
  while (number < perTurn * 10) frame(&ring[number++ % OVERLAP], draws, passes);
  do {
    double times[MAX_TURN];
    if (!draws && !passes) for (int i = 0; i < 4; i++) frame(&ring[number++ % OVERLAP], 0, 0);
    double start = now();
    for (int i = 0; i < perTurn; i++) times[i % MAX_TURN] = frame(&ring[number++ % OVERLAP], draws, passes);
    double whole = (now() - start) / perTurn;
    if (!draws && !passes) vkDeviceWaitIdle(device);
    if (draws || passes) qsort(times, perTurn, sizeof *times, ascending);
    printf("{\"ms\": %.9f}\n", draws || passes ? (times[(perTurn - 1) / 2] + times[perTurn / 2]) / 2 : whole);
    fflush(stdout);
  } while (fgets(request, sizeof request, stdin));
  vkDeviceWaitIdle(device);
  return 0;
}
