/*
 * What a small computer has and QEMU lacks, for the tests of sources:
 *
 *   bridge, eth0    network interfaces that drop whatever is sent; their carrier can be set
 *   cpu-thermal     a thermal zone at 48.312 degrees
 *   a DS18B20       whose "temperature" takes 750 ms to read, and whose "dead" blocks until the
 *                   reader is killed, as a file on a dead NFS mount does
 */
#include <linux/delay.h>
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/thermal.h>
#include <linux/version.h>

static netdev_tx_t drop_packet(struct sk_buff *packet, struct net_device *device)
{
    dev_kfree_skb(packet);
    return NETDEV_TX_OK;
}

static int change_carrier(struct net_device *device, bool is_on)
{
    if (is_on)
        netif_carrier_on(device);
    else
        netif_carrier_off(device);
    return 0;
}

static const struct net_device_ops interface_ops = {.ndo_start_xmit = drop_packet,
                                                    .ndo_change_carrier = change_carrier};

static struct net_device *add_interface(const char *name)
{
    struct net_device *device = alloc_netdev(0, name, NET_NAME_USER, ether_setup);
    BUG_ON(!device);
    device->netdev_ops = &interface_ops;
    device->needs_free_netdev = true;
    eth_hw_addr_random(device);
    BUG_ON(register_netdev(device));
    return device;
}

static int get_temperature(struct thermal_zone_device *zone, int *millidegrees)
{
    *millidegrees = 48312;
    return 0;
}

static struct thermal_zone_device_ops zone_ops = {.get_temp = get_temperature};

static ssize_t temperature_show(struct device *device, struct device_attribute *file, char *out)
{
    return msleep_interruptible(750) ? -EINTR : sysfs_emit(out, "21437\n");
}

static ssize_t dead_show(struct device *device, struct device_attribute *file, char *out)
{
    static DECLARE_WAIT_QUEUE_HEAD(never);
    return wait_event_killable(never, false);
}

static DEVICE_ATTR_RO(temperature);
static DEVICE_ATTR_RO(dead);
static struct attribute *probe_attrs[] = {&dev_attr_temperature.attr, &dev_attr_dead.attr, NULL};
ATTRIBUTE_GROUPS(probe);

static void release_probe(struct device *device)
{
}

static struct bus_type one_wire = {.name = "w1"};
static struct device probe = {.init_name = "28-0316a2794aff",
                              .bus = &one_wire,
                              .groups = probe_groups,
                              .release = release_probe};
static struct net_device *bridge;
static struct net_device *ethernet;
static struct thermal_zone_device *zone;

static int __init emulated_host_init(void)
{
    bridge = add_interface("bridge");
    ethernet = add_interface("eth0");
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
    zone = thermal_zone_device_register("cpu-thermal", 0, 0, NULL, &zone_ops, NULL, 0, 0);
#else
    zone = thermal_tripless_zone_device_register("cpu-thermal", NULL, &zone_ops, NULL);
#endif
    BUG_ON(IS_ERR(zone) || thermal_zone_device_enable(zone));
    BUG_ON(bus_register(&one_wire) || device_register(&probe));
    return 0;
}

static void __exit emulated_host_exit(void)
{
    device_unregister(&probe);
    bus_unregister(&one_wire);
    thermal_zone_device_unregister(zone);
    unregister_netdev(ethernet);
    unregister_netdev(bridge);
}

module_init(emulated_host_init);
module_exit(emulated_host_exit);
MODULE_DESCRIPTION("Sensors and network interfaces for the tests of ledkey");
MODULE_LICENSE("Dual MIT/GPL");
